// How far to step: sizes that suit a start and the limits of its variables.
#pragma once

#include <span>
#include <vector>

#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

double largest_magnitude(std::span<const double> x);

/// About the least step that changes an entry of this block from x.
double resolution(const Block& block, Precision precision, double x);

/// The start simplices of Higham (1993), section 4. Vertex 0 is the start. Vertex j > 0 adds
/// `shared * edge[i]` to every variable i, and `own * edge[j - 1]` more to variable j - 1.
struct StartSimplex {
  /// Edges are max(|start|_inf, 1) long, or `step` times the size of the start's block if that is
  /// positive. They are cut to fit a narrow range, and turned away from a near bound.
  StartSimplex(const Layout& layout, std::span<const double> start, double step, bool regular);

  /// The paper's test (4.3) on a simplex whose longest edge from v0 has this weighted 1-norm.
  bool is_small(double length, std::span<const double> v0, double tol) const;

  std::vector<double> edge;
  /// The uncut length of an edge. Lengths are weighted by scale / |edge[i]|, so that a narrow
  /// range does not look like convergence.
  double scale;
  double shared = 0;
  double own = 1;
};

}  // namespace worstcase
