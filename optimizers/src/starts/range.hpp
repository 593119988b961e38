// What an ordinary number is for a block, given its range and its band of magnitudes.
#pragma once

#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

class Range {
 public:
  explicit Range(const Block& block);

  /// Whether both ends were declared and are close enough for a uniform draw to make sense.
  bool narrow() const { return narrow_; }
  /// The size of an ordinary entry, or of the ordinary difference between two: 1 if limits allow.
  double unit() const { return unit_; }
  /// The binary exponents of the least and the greatest nonzero magnitude.
  int least_exponent() const { return least_exponent_; }
  int greatest_exponent() const { return greatest_exponent_; }

  /// x if that is in the range, else -x if that is, else a point of the range that depends on x.
  double fold(double x) const { return x >= lo_ && x <= hi_ ? x : fold_outsider(x); }

  /// Draws entries as random testing would: uniform in a narrow range, and otherwise Gaussian.
  void draw(Random& random, double* to, int count) const;

 private:
  double fold_outsider(double x) const;

  double lo_;
  double hi_;
  double margin_;  ///< Gives the ends of an integer range their full share when rounding.
  double unit_ = 1;
  int least_exponent_;
  int greatest_exponent_;
  bool narrow_;
};

}  // namespace worstcase
