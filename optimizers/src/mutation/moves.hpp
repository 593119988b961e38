// Small changes to an input that mean something in floating point, or to a matrix.
#pragma once

#include <span>

#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/layout.hpp>

#include "starts/range.hpp"

namespace worstcase {

/// A copy of the parent in one lane of a batch, and the entry that a move starts from.
struct Mutant {
  const Layout& layout;
  const Block& block;
  const Range& range;
  Random& random;
  double* lane;
  int variable;
  int digits;  ///< Bits in a significand of the working precision.
  /// The largest magnitude in the parent's block, or an ordinary one if all are zero.
  double size;
  /// A relative size for the move, at most 1.
  double step;
  /// An earlier parent.
  const double* ancestor;

  double& at(int i) const { return lane[static_cast<std::size_t>(i) * batch_width]; }
  double& entry() const { return at(variable); }
};

struct Move {
  void (*apply)(const Mutant&);
  double weight;  ///< How often it is tried before anything is known.
  bool uses_step = false;
  bool needs_matrix = false;
};

std::span<const Move> moves();

}  // namespace worstcase
