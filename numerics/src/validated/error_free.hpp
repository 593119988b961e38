// Error-free transformations, for rounding to nearest.
#pragma once

#include <worstcase/detail/instructions.hpp>

namespace worstcase {

/// The unevaluated sum of a rounded result and its error.
struct Expansion {
  double head;
  double tail;
};

/// Knuth's TwoSum. Exact unless something overflows, and then the tail is not finite.
inline Expansion two_sum(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// The error of a product at least this large is a double.
constexpr double smallest_exact_product = 0x1p-960;

/// Below smallest_exact_product the tail may be off by half the smallest subnormal number.
inline Expansion two_product(double a, double b) {
  const double product = a * b;
  return {product, detail::fused(a, b, -product)};
}

}  // namespace worstcase
