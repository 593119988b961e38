// Numbers in MPFR, each with a bound on its own error.
#pragma once

#include <cstdint>
#include <limits>

#include <worstcase/numerics/arithmetic.hpp>

namespace worstcase {

/// Floating point of any precision, rounded to nearest, with a practically unbounded exponent.
/// Every number is the centre of a ball that holds its value in exact arithmetic, for the branches
/// that were taken. A number that another MpfrArithmetic made keeps its ball.
class MpfrArithmetic final : public Arithmetic {
 public:
  /// `bits` is at least 53, so that every double is exact.
  explicit MpfrArithmetic(int bits);

  /// The error of `a` is under 2 to this power: -Inf if it is exact, and +Inf if nothing is known.
  double error_exponent(const Number& a);

  /// By how many bits the ball of `a` is too wide to tell the nearest double to an eighth of an
  /// ulp. Not positive if it is narrow enough, and +Inf if nothing is known of `a`.
  double missing_bits(const Number& a);

  /// The binary exponent of the widest ball that left open a comparison, a sign or the step of a
  /// function like floor. The centre then decided. -Inf if none was left open.
  double doubt() const { return doubt_; }

  /// Whether the code used numeric_limits or nextafter, and so may depend on the precision.
  bool met_limits() const { return met_limits_; }
  /// Whether it used a number that another arithmetic had rounded, with no bound on its error.
  bool met_rounded() const { return met_rounded_; }
  /// In additions.
  std::int64_t work() const { return work_; }

 private:
  class Operand;

  wc_number operate(int operation, const wc_number* operands) override;
  bool relate(int relation, wc_number a, wc_number b) override;

  int bits_;
  double doubt_ = -std::numeric_limits<double>::infinity();
  bool met_limits_ = false;
  bool met_rounded_ = false;
  std::int64_t work_ = 0;
};

}  // namespace worstcase
