// How far to step: sizes that suit a start and the limits of its variables.
#pragma once

#include <span>
#include <vector>

#include <worstcase/numerics/magnitude.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

/// About the least step that changes an entry of this block from x.
double resolution(const Block& block, Precision precision, double x);

/// A size for the first steps from a point that is already good, when nothing more is known.
double draw_step(Random& random);

/// How far `to` is above `from`, over the larger of their magnitudes; 1 if `from` is -Inf.
double relative_gain(double from, double to);

/// How many of m variables a stored simplex may span, so that it takes at most 64 MB. Beyond that,
/// groups of this many are searched in turn.
int simplex_span(int m);

/// The start simplices of Higham (1993), section 4. Vertex 0 is the start. Vertex j > 0 adds
/// `shared * edge[i]` to every variable i, and `own * edge[j - 1]` more to variable j - 1.
struct StartSimplex {
  /// Edges are max(|start|_inf, 1) long, or `step` times the size of the start's block if that is
  /// positive. They are cut to fit a narrow range, and turned away from a near bound.
  StartSimplex(const Layout& layout, std::span<const double> start, double step, bool regular);

  /// The size, for the paper's test (4.3), of a simplex whose longest edge from v0 has this
  /// weighted 1-norm. One that has overflowed has size 0, so that the search ends.
  static double relative_size(double length, std::span<const double> v0);

  std::vector<double> edge;
  /// The uncut length of an edge. Lengths are weighted by scale / |edge[i]|, so that a narrow
  /// range does not look like convergence.
  double scale;
  double shared = 0;
  double own = 1;
};

}  // namespace worstcase
