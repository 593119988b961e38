// The value that code has in exact arithmetic, from MPFR at a precision that rises as needed.
#pragma once

#include <functional>
#include <optional>

#include <worstcase/numerics/mpfr_arithmetic.hpp>

namespace worstcase {

struct Settled {
  /// Empty if no precision would do, or if `rounded`.
  std::optional<double> value;
  int bits = 0;  ///< Of the last run.
  int runs = 0;
  bool cast = false;     ///< The code cast a number to a built-in type.
  bool kept = false;     ///< It used a number from another evaluation,
  bool rounded = false;  ///< and that had been rounded to a working precision.
};

/// Runs `formula`, with the arithmetic that it is given as the current one, from `bits` up until
/// the bound on its error tells the value to about an ulp of a double. With `twice`, or if the code
/// depends on its precision, two runs must agree as well.
///
/// No precision decides a tie, and the bounds of a long iteration can grow without limit. There,
/// two runs that agree are taken if the second has more than a double's range of bits to spare.
Settled settle(const std::function<Number(MpfrArithmetic&)>& formula, int bits, bool twice = false);

}  // namespace worstcase
