// The operations of arithmetic.h, a row for each, and their values in the built-in types.
//
// A row is X(enumerator, name, operands, MPFR function, Course, Domain). The name is that of the
// function for double and float, and in the last two lists for Number too. A new function needs an
// enumerator and a row at the end; every arithmetic follows from those.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include <worstcase/arithmetic.h>

// clang-format off
#define WORSTCASE_BASIC_OPERATIONS(X)                                       \
  X(WC_ADD,       add,       2, mpfr_add,            monotone,   reals)     \
  X(WC_SUBTRACT,  subtract,  2, mpfr_sub,            monotone,   reals)     \
  X(WC_MULTIPLY,  multiply,  2, mpfr_mul,            monotone,   reals)     \
  X(WC_DIVIDE,    divide,    2, mpfr_div,            special,    divisor)   \
  X(WC_MIN,       minimum,   2, big_minimum,         monotone,   reals)     \
  X(WC_MAX,       maximum,   2, big_maximum,         monotone,   reals)     \
  X(WC_NEGATE,    negate,    1, mpfr_neg,            monotone,   reals)     \
  X(WC_SQUARE,    square,    1, mpfr_sqr,            even,       reals)     \
  X(WC_LDEXP,     scale,     2, big_ldexp,           monotone,   reals)     \
  X(WC_LIMIT,     identity,  1, mpfr_set,            monotone,   reals)

// Friends of Number, which take whatever converts to one.
#define WORSTCASE_FRIEND_FUNCTIONS(X)                                             \
  X(WC_FMA,       fma,       3, mpfr_fma,            special,    reals)           \
  X(WC_FMIN,      fmin,      2, mpfr_min,            monotone,   reals)           \
  X(WC_FMAX,      fmax,      2, mpfr_max,            monotone,   reals)           \
  X(WC_COPYSIGN,  copysign,  2, mpfr_copysign,       special,    reals)           \
  X(WC_POW,       pow,       2, mpfr_pow,            special,    special)         \
  X(WC_ATAN2,     atan2,     2, mpfr_atan2,          special,    reals)           \
  X(WC_HYPOT,     hypot,     2, mpfr_hypot,          even,       reals)           \
  X(WC_ABS,       abs,       1, mpfr_abs,            even,       reals)           \
  X(WC_SQRT,      sqrt,      1, mpfr_sqrt,           monotone,   from_zero)       \
  X(WC_CBRT,      cbrt,      1, mpfr_cbrt,           monotone,   reals)           \
  X(WC_EXP,       exp,       1, mpfr_exp,            monotone,   reals)           \
  X(WC_EXPM1,     expm1,     1, mpfr_expm1,          monotone,   reals)           \
  X(WC_LOG,       log,       1, mpfr_log,            monotone,   above_zero)      \
  X(WC_LOG1P,     log1p,     1, mpfr_log1p,          monotone,   above_minus_one) \
  X(WC_LOG2,      log2,      1, mpfr_log2,           monotone,   above_zero)      \
  X(WC_LOG10,     log10,     1, mpfr_log10,          monotone,   above_zero)      \
  X(WC_SIN,       sin,       1, mpfr_sin,            special,    reals)           \
  X(WC_COS,       cos,       1, mpfr_cos,            special,    reals)           \
  X(WC_TAN,       tan,       1, mpfr_tan,            special,    special)         \
  X(WC_ASIN,      asin,      1, mpfr_asin,           monotone,   closed_unit)     \
  X(WC_ACOS,      acos,      1, mpfr_acos,           monotone,   closed_unit)     \
  X(WC_ATAN,      atan,      1, mpfr_atan,           monotone,   reals)           \
  X(WC_SINH,      sinh,      1, mpfr_sinh,           monotone,   reals)           \
  X(WC_COSH,      cosh,      1, mpfr_cosh,           even,       reals)           \
  X(WC_TANH,      tanh,      1, mpfr_tanh,           monotone,   reals)           \
  X(WC_FLOOR,     floor,     1, mpfr_rint_floor,     steps,      reals)           \
  X(WC_CEIL,      ceil,      1, mpfr_rint_ceil,      steps,      reals)

// Templates, which yield to any function of the same name that a user has written.
#define WORSTCASE_TEMPLATE_FUNCTIONS(X)                                       \
  X(WC_NEXTAFTER, nextafter, 2, big_nextafter,       special,    special)     \
  X(WC_FDIM,      fdim,      2, mpfr_dim,            monotone,   reals)       \
  X(WC_FMOD,      fmod,      2, mpfr_fmod,           special,    divisor)     \
  X(WC_REMAINDER, remainder, 2, mpfr_remainder,      special,    divisor)     \
  X(WC_EXP2,      exp2,      1, mpfr_exp2,           monotone,   reals)       \
  X(WC_ASINH,     asinh,     1, mpfr_asinh,          monotone,   reals)       \
  X(WC_ACOSH,     acosh,     1, mpfr_acosh,          monotone,   from_one)    \
  X(WC_ATANH,     atanh,     1, mpfr_atanh,          monotone,   open_unit)   \
  X(WC_ERF,       erf,       1, mpfr_erf,            monotone,   reals)       \
  X(WC_ERFC,      erfc,      1, mpfr_erfc,           monotone,   reals)       \
  X(WC_TGAMMA,    tgamma,    1, mpfr_gamma,          special,    special)     \
  X(WC_LGAMMA,    lgamma,    1, big_lgamma,          special,    special)     \
  X(WC_TRUNC,     trunc,     1, mpfr_rint_trunc,     steps,      reals)       \
  X(WC_ROUND,     round,     1, mpfr_rint_round,     steps,      reals)       \
  X(WC_RINT,      rint,      1, mpfr_rint_roundeven, steps,      reals)       \
  X(WC_LOGB,      logb,      1, big_logb,            even_steps, not_zero)
// clang-format on

#define WORSTCASE_FUNCTIONS(X) WORSTCASE_FRIEND_FUNCTIONS(X) WORSTCASE_TEMPLATE_FUNCTIONS(X)
#define WORSTCASE_OPERATIONS(X) WORSTCASE_BASIC_OPERATIONS(X) WORSTCASE_FUNCTIONS(X)

#define WORSTCASE_OPERANDS_1 a
#define WORSTCASE_OPERANDS_2 a, b
#define WORSTCASE_OPERANDS_3 a, b, c

namespace worstcase::detail {

/// How a function runs over its domain, which says how to enclose it. `monotone` is in each
/// operand, `even` is increasing in their magnitudes, and `steps` is also constant by pieces.
enum class Course { monotone, even, steps, even_steps, special };

/// Where a function has a real value. `divisor` is about the second operand.
enum class Domain {
  reals,
  from_zero,
  above_zero,
  above_minus_one,
  from_one,
  closed_unit,
  open_unit,
  not_zero,
  divisor,
  special
};

struct Operation {
  const char* name;
  int operands;
  Course course;
  Domain domain;

  bool is_stepwise() const { return course == Course::steps || course == Course::even_steps; }
};

#define WORSTCASE_ROW(...) +1
inline constexpr int operation_count = 0 WORSTCASE_OPERATIONS(WORSTCASE_ROW);
#undef WORSTCASE_ROW

constexpr Operation row_of(int operation) {
  switch (operation) {
#define WORSTCASE_ROW(enumerator, name, arity, big, course, domain) \
  case enumerator:                                                  \
    return {#name, arity, Course::course, Domain::domain};
    WORSTCASE_OPERATIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW
    default:
      return {"", 1, Course::special, Domain::special};
  }
}

namespace native {

#define WORSTCASE_ROW(enumerator, name, ...) using std::name;
WORSTCASE_FUNCTIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW

// clang-format off
template <class T> T add(T a, T b) { return a + b; }
template <class T> T subtract(T a, T b) { return a - b; }
template <class T> T multiply(T a, T b) { return a * b; }
template <class T> T divide(T a, T b) { return a / b; }
template <class T> T minimum(T a, T b) { return b < a || b != b ? b : a; }
template <class T> T maximum(T a, T b) { return b > a || b != b ? b : a; }
template <class T> T negate(T a) { return -a; }
template <class T> T square(T a) { return a * a; }
template <class T> T scale(T a, T b) { return std::ldexp(a, int(std::clamp<T>(b, -1e6, 1e6))); }
template <class T> T identity(T a) { return a; }
// clang-format on

}  // namespace native

/// In double or float.
template <class T>
T apply_natively(int operation, T a, T b = 0, T c = 0) {
  switch (operation) {
#define WORSTCASE_ROW(enumerator, name, arity, ...) \
  case enumerator:                                  \
    return native::name(WORSTCASE_OPERANDS_##arity);
    WORSTCASE_OPERATIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW
    default:
      return std::numeric_limits<T>::quiet_NaN();
  }
}

/// Whether `result` is plainly what the operation gives in every arithmetic.
inline bool is_exact(int operation, const wc_number* operands, double result) {
  if (operands[0].node != nullptr || operands[1].node != nullptr) return false;
  const double a = operands[0].value;
  const double b = operands[1].value;
  // The product of two such numbers is a double.
  const auto is_short = [](double x) {
    return std::abs(x) <= std::numeric_limits<float>::max() && x == static_cast<float>(x);
  };
  const auto only_scales = [&](double x) {
    return std::bit_cast<std::uint64_t>(x) << 12 == 0 && std::isnormal(result);
  };
  // clang-format off
  switch (operation) {
    case WC_ADD: return result - a == b && result - b == a;
    case WC_SUBTRACT: return a - result == b && result + b == a;
    case WC_MULTIPLY:
      return ((is_short(a) && is_short(b)) || only_scales(a) || only_scales(b)) && result == a * b;
    case WC_DIVIDE: return ((is_short(result) && is_short(b)) || only_scales(b)) && result * b == a;
    case WC_SQRT: return is_short(result) && result * result == a;
    case WC_LDEXP: return native::scale(result, -b) == a;
    case WC_NEGATE: case WC_ABS: return std::abs(result) == std::abs(a);
    default: return false;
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
    case WC_IS_NAN: return std::isnan(a);
    default: return std::signbit(a);
  }
  // clang-format on
}

}  // namespace worstcase::detail
