// Lets generic code be written as code for doubles is, with `std::sqrt(x)`.
//
// The standard reserves its namespace, but a qualified call finds nothing outside it. These
// overloads take part only where an argument is a Number, and as templates they yield to Number's
// friends wherever both are visible.
#pragma once

#include <cmath>
#include <concepts>

#include <worstcase/number.hpp>

// NOLINTBEGIN(cert-dcl58-cpp)
namespace std {

#define WORSTCASE_OF_NUMBERS(operation, name, arity, ...)                                         \
  template <class... Operands>                                                                    \
  requires(worstcase::detail::NumberOperands<Operands...> && sizeof...(Operands) == (arity)) auto \
  name(const Operands&... operands) {                                                             \
    return name(worstcase::Number(operands)...);                                                  \
  }
WORSTCASE_FRIEND_FUNCTIONS(WORSTCASE_OF_NUMBERS)
WORSTCASE_OF_NUMBERS(, fabs, 1, )
WORSTCASE_OF_NUMBERS(, isfinite, 1, )
WORSTCASE_OF_NUMBERS(, isnan, 1, )
WORSTCASE_OF_NUMBERS(, isinf, 1, )
#undef WORSTCASE_OF_NUMBERS

template <same_as<worstcase::Number> T>
T ldexp(const T& a, int exponent) {
  return ldexp(a, exponent);
}

#define WORSTCASE_NAME(name) using worstcase::detail::math::name;
#define WORSTCASE_ROW(operation, name, ...) WORSTCASE_NAME(name)
WORSTCASE_TEMPLATE_FUNCTIONS(WORSTCASE_ROW)
WORSTCASE_COMPOSITE_FUNCTIONS(WORSTCASE_NAME)
#undef WORSTCASE_ROW
#undef WORSTCASE_NAME

}  // namespace std
// NOLINTEND(cert-dcl58-cpp)

namespace worstcase {

// These may be called as worstcase::round(x) too.
using std::exp2, std::frexp, std::round, std::scalbn, std::signbit, std::trunc;

}  // namespace worstcase

// Boost.Math would choose a method for 53 bits, which is no reference for itself. Where an
// arithmetic has the function, that is used instead.
namespace boost::math {

#define WORSTCASE_OF_NUMBER(name, operation)                \
  template <class T>                                        \
  requires std::same_as<T, worstcase::Number> T name(T a) { \
    return T::apply(operation, a);                          \
  }
WORSTCASE_OF_NUMBER(tgamma, WC_TGAMMA)
WORSTCASE_OF_NUMBER(lgamma, WC_LGAMMA)
WORSTCASE_OF_NUMBER(erf, WC_ERF)
WORSTCASE_OF_NUMBER(erfc, WC_ERFC)
#undef WORSTCASE_OF_NUMBER

}  // namespace boost::math
