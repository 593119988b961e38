// A matrix on its way to becoming one input of a start, and the patterns that can be drawn in it.
#pragma once

#include <vector>

#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/layout.hpp>

#include "starts/range.hpp"

namespace worstcase {

/// Holds every entry of a block, whatever its structure. The first group of functions fills it and
/// the second changes it; each draws its own parameters afresh.
class Draft {
 public:
  Draft(const Layout& layout, const Block& block, Random& random);

  void ordinary();
  void small_integers();
  void signs();
  void range_ends();
  void wide();
  void nearly_equal();
  void orthogonal();
  void low_rank();
  void clustered();
  void ill_conditioned();

  void thin_out();
  void keep_band();
  void grade();
  void scale_to_an_end();
  void perturb();

  /// Writes the block's variables, folded into its range, to x[variable * stride].
  void write(double* x, std::size_t stride) const;

 private:
  double& at(int i, int j) { return entries_[static_cast<std::size_t>(j) * height_ + i]; }
  template <class Draw>
  void fill(Draw draw) {
    for (double& entry : entries_) entry = draw();
  }
  /// Makes a matrix whose singular values, or eigenvalues, are `spectrum_`.
  void from_spectrum();
  void reflect(int first, bool left, bool right);
  void spread_phases();
  /// A number of binary orders of magnitude: often a few, sometimes all that the limits allow.
  double exponent_span();
  /// A power of two from 1/4 down to the unit roundoff.
  double small_power();

  const Layout& layout_;
  const Block& block_;
  Random& random_;
  Range range_;
  int height_;  ///< The doubles in a column.
  std::vector<double> entries_;
  std::vector<double> spectrum_;
  std::vector<double> v_;
  std::vector<double> w_;
};

}  // namespace worstcase
