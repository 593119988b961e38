// The rest of <cmath> for a Number. Include <worstcase/number.hpp> rather than this.
//
// They are variadic templates, the weakest of overloads, so that a function of the same name that a
// user has written is the one that is called.
#pragma once

#include <climits>
#include <cmath>
#include <concepts>
#include <type_traits>

#include <worstcase/number.hpp>

namespace worstcase::detail {

template <class... Operands>
concept NumberOperands = (std::same_as<Operands, Number> || ...) &&
                         (std::is_convertible_v<Operands, Number> && ...);

/// An integer within the range of int, found by comparisons, so that the arithmetic can follow.
inline int integer_in(const Number& whole) {
  const double guess = whole.approximation();
  if (std::abs(guess) < INT_MAX && whole == guess) return static_cast<int>(guess);
  long long lo = INT_MIN;
  long long hi = INT_MAX;
  while (lo < hi) {
    const long long middle = lo + (hi - lo) / 2;
    if (whole <= middle) {
      hi = middle;
    } else {
      lo = middle + 1;
    }
  }
  return static_cast<int>(lo);
}

/// The functions that are made of several operations.
namespace composite {

// clang-format off
inline bool signbit(const Number& a) { return Number::compare(WC_SIGN_BIT, a, a); }
inline bool isunordered(const Number& a, const Number& b) { return isnan(a) || isnan(b); }
inline bool isless(const Number& a, const Number& b) { return a < b; }
inline bool islessequal(const Number& a, const Number& b) { return a <= b; }
inline bool isgreater(const Number& a, const Number& b) { return a > b; }
inline bool isgreaterequal(const Number& a, const Number& b) { return a >= b; }
inline bool islessgreater(const Number& a, const Number& b) { return a < b || a > b; }
inline Number nearbyint(const Number& a) { return Number::apply(WC_RINT, a); }
inline long lrint(const Number& a) { return static_cast<long>(Number::apply(WC_RINT, a)); }
inline long lround(const Number& a) { return static_cast<long>(Number::apply(WC_ROUND, a)); }
inline long long llrint(const Number& a) { return composite::lrint(a); }
inline long long llround(const Number& a) { return composite::lround(a); }
inline Number scalbn(const Number& a, int exponent) { return ldexp(a, exponent); }
// clang-format on

inline Number scalbln(const Number& a, long exponent) {
  return ldexp(a, static_cast<int>(std::clamp<long>(exponent, INT_MIN, INT_MAX)));
}

inline Number nexttoward(const Number& a, const Number& b) {
  return Number::apply(WC_NEXTAFTER, a, b);
}

inline int fpclassify(const Number& a) {
  if (!isfinite(a)) return isnan(a) ? FP_NAN : FP_INFINITE;
  if (a == 0) return FP_ZERO;
  return abs(a) < std::numeric_limits<Number>::min() ? FP_SUBNORMAL : FP_NORMAL;
}

inline bool isnormal(const Number& a) {
  return composite::fpclassify(a) == FP_NORMAL;
}

inline int ilogb(const Number& a) {
  if (!isfinite(a)) return isnan(a) ? FP_ILOGBNAN : INT_MAX;
  if (a == 0) return FP_ILOGB0;
  return integer_in(Number::apply(WC_LOGB, a));
}

inline Number frexp(const Number& a, int* exponent) {
  *exponent = isfinite(a) && a != 0 ? composite::ilogb(a) + 1 : 0;
  return ldexp(a, -*exponent);
}

inline Number modf(const Number& a, Number* whole) {
  const Number truncated = Number::apply(WC_TRUNC, a);
  Number fraction = copysign(isinf(a) ? 0 : a - truncated, a);
  *whole = truncated;
  return fraction;
}

/// The quotient has its last three bits, which is all that the standard promises.
inline Number remquo(const Number& a, const Number& b, int* quotient) {
  Number rest = Number::apply(WC_REMAINDER, a, b);
  *quotient = 0;
  if (isnan(rest) || isinf(b)) return rest;
  const Number reduced = Number::apply(WC_FMOD, a, 8 * b);
  *quotient = integer_in(Number::apply(WC_RINT, reduced / b - rest / b)) % 8;
  return rest;
}

inline Number hypot(const Number& a, const Number& b, const Number& c) {
  return Number::apply(WC_HYPOT, Number::apply(WC_HYPOT, a, b), c);
}

/// The formulas of P0811R3, which are exact at both ends and monotone.
inline Number lerp(const Number& a, const Number& b, const Number& t) {
  if ((a <= 0 && b >= 0) || (a >= 0 && b <= 0)) return t * b + (1 - t) * a;
  if (t == 1) return b;
  const Number x = a + t * (b - a);
  return (t > 1) == (b > a) ? (b < x ? x : b) : (b > x ? x : b);
}

}  // namespace composite

// clang-format off
#define WORSTCASE_COMPOSITE_FUNCTIONS(X)                                                      \
  X(signbit) X(isunordered) X(isless) X(islessequal) X(isgreater) X(isgreaterequal)           \
  X(islessgreater) X(nearbyint) X(lrint) X(lround) X(llrint) X(llround) X(scalbn) X(scalbln)  \
  X(nexttoward) X(fpclassify) X(isnormal) X(ilogb) X(frexp) X(modf) X(remquo) X(hypot) X(lerp)
// clang-format on

namespace math {

#define WORSTCASE_ROW(operation, name, arity, ...)                                   \
  template <class... Operands>                                                       \
  requires(NumberOperands<Operands...> && sizeof...(Operands) == (arity)) auto name( \
      const Operands&... operands) {                                                 \
    return Number::apply(operation, operands...);                                    \
  }
WORSTCASE_TEMPLATE_FUNCTIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW

#define WORSTCASE_ROW(name)                                                              \
  template <class... Operands>                                                           \
  requires(std::same_as<Operands, Number> || ...) auto name(const Operands&... operands) \
      ->decltype(composite::name(operands...)) {                                         \
    return composite::name(operands...);                                                 \
  }
WORSTCASE_COMPOSITE_FUNCTIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW

}  // namespace math
}  // namespace worstcase::detail
