// Numbers in MPFR.
#pragma once

#include <worstcase/numerics/arithmetic.hpp>

namespace worstcase {

/// Floating point of any precision, rounded to nearest, with a practically unbounded exponent.
class MpfrArithmetic final : public Arithmetic {
 public:
  /// `bits` is at least 53, so that every double is exact.
  explicit MpfrArithmetic(int bits);

 private:
  wc_number operate(int operation, const wc_number* operands) override;
  bool relate(int relation, wc_number a, wc_number b) override;

  int bits_;
};

}  // namespace worstcase
