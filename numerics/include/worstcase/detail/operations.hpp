// The operations and relations of arithmetic.h, in double.
#pragma once

#include <cmath>
#include <limits>

#include <worstcase/arithmetic.h>

namespace worstcase::detail {

constexpr int operand_count(int operation) {
  if (operation == WC_FMA) return 3;
  return operation < WC_NEGATE ? 2 : 1;
}

inline double apply_in_double(int operation, double a, double b = 0, double c = 0) {
  // clang-format off
  switch (operation) {
    case WC_ADD: return a + b;
    case WC_SUBTRACT: return a - b;
    case WC_MULTIPLY: return a * b;
    case WC_DIVIDE: return a / b;
    case WC_MIN: return b < a || b != b ? b : a;
    case WC_MAX: return b > a || b != b ? b : a;
    case WC_POW: return std::pow(a, b);
    case WC_ATAN2: return std::atan2(a, b);
    case WC_HYPOT: return std::hypot(a, b);
    case WC_FMA: return std::fma(a, b, c);
    case WC_NEGATE: return -a;
    case WC_ABS: return std::abs(a);
    case WC_SQUARE: return a * a;
    case WC_SQRT: return std::sqrt(a);
    case WC_CBRT: return std::cbrt(a);
    case WC_EXP: return std::exp(a);
    case WC_EXPM1: return std::expm1(a);
    case WC_LOG: return std::log(a);
    case WC_LOG1P: return std::log1p(a);
    case WC_LOG2: return std::log2(a);
    case WC_LOG10: return std::log10(a);
    case WC_SIN: return std::sin(a);
    case WC_COS: return std::cos(a);
    case WC_TAN: return std::tan(a);
    case WC_ASIN: return std::asin(a);
    case WC_ACOS: return std::acos(a);
    case WC_ATAN: return std::atan(a);
    case WC_SINH: return std::sinh(a);
    case WC_COSH: return std::cosh(a);
    case WC_TANH: return std::tanh(a);
    case WC_FLOOR: return std::floor(a);
    case WC_CEIL: return std::ceil(a);
    default: return std::numeric_limits<double>::quiet_NaN();
  }
  // clang-format on
}

inline bool compare_in_double(int relation, double a, double b) {
  // clang-format off
  switch (relation) {
    case WC_LESS: return a < b;
    case WC_LESS_EQUAL: return a <= b;
    case WC_GREATER: return a > b;
    case WC_GREATER_EQUAL: return a >= b;
    case WC_EQUAL: return a == b;
    case WC_IS_FINITE: return std::isfinite(a);
    default: return std::isnan(a);
  }
  // clang-format on
}

}  // namespace worstcase::detail
