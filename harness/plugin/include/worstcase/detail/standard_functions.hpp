// Lets generic code be written as code for doubles is, with `std::sqrt(x)`.
//
// The standard reserves its namespace, but a qualified call finds nothing outside it. These
// overloads take part only where an argument is a Number, and as templates they yield to Number's
// own functions wherever both are visible.
#pragma once

#include <cmath>
#include <concepts>
#include <type_traits>

#include <worstcase/number.hpp>

namespace worstcase {

// These follow from Number's own operations, without a further rounding error. Those of doubles
// stay visible beside them.
using std::exp2, std::frexp, std::round, std::scalbn, std::signbit, std::trunc;

inline Number trunc(const Number& a) {
  return a < 0 ? ceil(a) : floor(a);
}

inline Number round(const Number& a) {
  const Number whole = trunc(a);
  return abs(a - whole) >= 0.5 ? whole + copysign(1, a) : whole;
}

inline Number exp2(const Number& a) {
  return pow(2, a);
}

inline Number scalbn(const Number& a, int exponent) {
  return ldexp(a, exponent);
}

inline bool signbit(const Number& a) {
  return a < 0 || (a == 0 && std::signbit(static_cast<double>(a)));
}

/// The exponent is that of the nearest double, so as after a cast nothing can be proved.
inline Number frexp(const Number& a, int* exponent) {
  std::frexp(static_cast<double>(a), exponent);
  // In two steps, since the whole power of two may overflow.
  return ldexp(ldexp(a, -*exponent / 2), *exponent / 2 - *exponent);
}

namespace detail {

template <class... Operands>
concept NumberOperands = (std::same_as<Operands, Number> || ...) &&
                         (std::is_convertible_v<Operands, Number> && ...);

}  // namespace detail
}  // namespace worstcase

// NOLINTBEGIN(cert-dcl58-cpp)
namespace std {

#define WORSTCASE_OF_NUMBERS(name)                        \
  template <class... Operands>                            \
  requires worstcase::detail::NumberOperands<Operands...> \
  auto name(const Operands&... operands) {                \
    return name(worstcase::Number(operands)...);          \
  }
#define WORSTCASE_WITH_EXPONENT(name, Exponent) \
  template <same_as<worstcase::Number> T>       \
  T name(const T& a, Exponent exponent) {       \
    return name(a, exponent);                   \
  }
WORSTCASE_OF_NUMBERS(abs)
WORSTCASE_OF_NUMBERS(fabs)
WORSTCASE_OF_NUMBERS(sqrt)
WORSTCASE_OF_NUMBERS(cbrt)
WORSTCASE_OF_NUMBERS(exp)
WORSTCASE_OF_NUMBERS(exp2)
WORSTCASE_OF_NUMBERS(expm1)
WORSTCASE_OF_NUMBERS(log)
WORSTCASE_OF_NUMBERS(log1p)
WORSTCASE_OF_NUMBERS(log2)
WORSTCASE_OF_NUMBERS(log10)
WORSTCASE_OF_NUMBERS(sin)
WORSTCASE_OF_NUMBERS(cos)
WORSTCASE_OF_NUMBERS(tan)
WORSTCASE_OF_NUMBERS(asin)
WORSTCASE_OF_NUMBERS(acos)
WORSTCASE_OF_NUMBERS(atan)
WORSTCASE_OF_NUMBERS(sinh)
WORSTCASE_OF_NUMBERS(cosh)
WORSTCASE_OF_NUMBERS(tanh)
WORSTCASE_OF_NUMBERS(floor)
WORSTCASE_OF_NUMBERS(ceil)
WORSTCASE_OF_NUMBERS(trunc)
WORSTCASE_OF_NUMBERS(round)
WORSTCASE_OF_NUMBERS(fmin)
WORSTCASE_OF_NUMBERS(fmax)
WORSTCASE_OF_NUMBERS(pow)
WORSTCASE_OF_NUMBERS(atan2)
WORSTCASE_OF_NUMBERS(hypot)
WORSTCASE_OF_NUMBERS(copysign)
WORSTCASE_OF_NUMBERS(fma)
WORSTCASE_OF_NUMBERS(isfinite)
WORSTCASE_OF_NUMBERS(isnan)
WORSTCASE_OF_NUMBERS(isinf)
WORSTCASE_OF_NUMBERS(signbit)
WORSTCASE_WITH_EXPONENT(ldexp, int)
WORSTCASE_WITH_EXPONENT(scalbn, int)
WORSTCASE_WITH_EXPONENT(frexp, int*)
#undef WORSTCASE_OF_NUMBERS
#undef WORSTCASE_WITH_EXPONENT

}  // namespace std
// NOLINTEND(cert-dcl58-cpp)
