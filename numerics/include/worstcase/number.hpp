// The scalar through which a generic target runs in every arithmetic but double.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <ostream>
#include <type_traits>
#include <utility>

#include <worstcase/arithmetic.h>
#include <worstcase/detail/operations.hpp>

namespace worstcase {
namespace detail {

// Hidden, so that each plugin has its own and none binds to another's.
__attribute__((visibility("hidden"))) inline thread_local wc_arithmetic* current_arithmetic =
    nullptr;

/// Makes an arithmetic the current one while it lives. Null stands for double.
class ArithmeticScope {
 public:
  explicit ArithmeticScope(wc_arithmetic* arithmetic)
      : previous_(std::exchange(current_arithmetic, arithmetic)) {}
  ArithmeticScope(const ArithmeticScope&) = delete;
  ArithmeticScope& operator=(const ArithmeticScope&) = delete;
  ~ArithmeticScope() { current_arithmetic = previous_; }

 private:
  wc_arithmetic* previous_;
};

}  // namespace detail

/// A real number in the arithmetic that the harness has chosen for this evaluation. It has the
/// operators of a double, and the usual functions when they are called unqualified (`abs(x)`).
class Number {
 public:
  Number() = default;
  template <class U>
  requires std::is_arithmetic_v<U> Number(U value) : raw_{static_cast<double>(value), nullptr} {}
  Number(const Number& other) : raw_(other.raw_) {
    if (raw_.node != nullptr) ++raw_.node->references;
  }
  Number(Number&& other) noexcept : raw_(std::exchange(other.raw_, {})) {}
  Number& operator=(Number other) noexcept {
    std::swap(raw_, other.raw_);
    return *this;
  }
  ~Number() {
    if (raw_.node != nullptr) release(raw_.node);
  }

  /// Leaves the arithmetic: nothing that depends on the result can be proved or differentiated.
  template <class U>
  requires std::is_arithmetic_v<U>
  explicit operator U() const {
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    return static_cast<U>(arithmetic ? arithmetic->to_double(arithmetic, raw_) : raw_.value);
  }

  /// The nearest double, for display and records. Unlike a cast, the arithmetic is not told.
  double approximation() const { return raw_.value; }

  /// The number as it crosses the plugin boundary: `raw` lends the reference, `take` gives it
  /// away, and `adopt` receives one.
  const wc_number& raw() const { return raw_; }
  wc_number take() && { return std::exchange(raw_, {}); }
  static Number adopt(wc_number raw) {
    Number number;
    number.raw_ = raw;
    return number;
  }

  Number& operator+=(const Number& b) { return *this = *this + b; }
  Number& operator-=(const Number& b) { return *this = *this - b; }
  Number& operator*=(const Number& b) { return *this = *this * b; }
  Number& operator/=(const Number& b) { return *this = *this / b; }

#define WORSTCASE_UNARY(name, operation) \
  friend Number name(const Number& a) {  \
    return apply(operation, a, a, a);    \
  }
#define WORSTCASE_BINARY(name, operation)                \
  friend Number name(const Number& a, const Number& b) { \
    return apply(operation, a, b, b);                    \
  }
#define WORSTCASE_RELATION(name, relation)             \
  friend bool name(const Number& a, const Number& b) { \
    return compare(relation, a, b);                    \
  }
  WORSTCASE_BINARY(operator+, WC_ADD)
  WORSTCASE_BINARY(operator-, WC_SUBTRACT)
  WORSTCASE_BINARY(operator*, WC_MULTIPLY)
  WORSTCASE_BINARY(operator/, WC_DIVIDE)
  WORSTCASE_BINARY(fmin, WC_MIN)
  WORSTCASE_BINARY(fmax, WC_MAX)
  WORSTCASE_BINARY(pow, WC_POW)
  WORSTCASE_BINARY(atan2, WC_ATAN2)
  WORSTCASE_BINARY(hypot, WC_HYPOT)
  WORSTCASE_UNARY(operator-, WC_NEGATE)
  WORSTCASE_UNARY(abs, WC_ABS)
  WORSTCASE_UNARY(fabs, WC_ABS)
  WORSTCASE_UNARY(square, WC_SQUARE)
  WORSTCASE_UNARY(sqrt, WC_SQRT)
  WORSTCASE_UNARY(cbrt, WC_CBRT)
  WORSTCASE_UNARY(exp, WC_EXP)
  WORSTCASE_UNARY(expm1, WC_EXPM1)
  WORSTCASE_UNARY(log, WC_LOG)
  WORSTCASE_UNARY(log1p, WC_LOG1P)
  WORSTCASE_UNARY(log2, WC_LOG2)
  WORSTCASE_UNARY(log10, WC_LOG10)
  WORSTCASE_UNARY(sin, WC_SIN)
  WORSTCASE_UNARY(cos, WC_COS)
  WORSTCASE_UNARY(tan, WC_TAN)
  WORSTCASE_UNARY(asin, WC_ASIN)
  WORSTCASE_UNARY(acos, WC_ACOS)
  WORSTCASE_UNARY(atan, WC_ATAN)
  WORSTCASE_UNARY(sinh, WC_SINH)
  WORSTCASE_UNARY(cosh, WC_COSH)
  WORSTCASE_UNARY(tanh, WC_TANH)
  WORSTCASE_UNARY(floor, WC_FLOOR)
  WORSTCASE_UNARY(ceil, WC_CEIL)
  WORSTCASE_RELATION(operator<, WC_LESS)
  WORSTCASE_RELATION(operator<=, WC_LESS_EQUAL)
  WORSTCASE_RELATION(operator>, WC_GREATER)
  WORSTCASE_RELATION(operator>=, WC_GREATER_EQUAL)
  WORSTCASE_RELATION(operator==, WC_EQUAL)
#undef WORSTCASE_UNARY
#undef WORSTCASE_BINARY
#undef WORSTCASE_RELATION

  friend Number operator+(const Number& a) {
    return a;
  }
  friend Number fma(const Number& a, const Number& b, const Number& c) {
    return apply(WC_FMA, a, b, c);
  }
  friend Number copysign(const Number& a, const Number& b) {
    return b < 0 ? -abs(a) : abs(a);
  }
  friend Number ldexp(const Number& a, int exponent) {
    return a * std::ldexp(1.0, exponent);
  }
  friend bool isfinite(const Number& a) {
    return compare(WC_IS_FINITE, a, a);
  }
  friend bool isnan(const Number& a) {
    return compare(WC_IS_NAN, a, a);
  }
  friend bool isinf(const Number& a) {
    return !isfinite(a) && !isnan(a);
  }
  friend std::ostream& operator<<(std::ostream& out, const Number& a) {
    return out << a.raw_.value;
  }

 private:
  // Kept out of line: a generic target then compiles to little more than calls.
  __attribute__((noinline)) static void release(wc_node* node) noexcept {
    if (--node->references == 0) node->release(node);
  }

  __attribute__((noinline)) static Number apply(int operation, const Number& a, const Number& b,
                                                const Number& c) noexcept {
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    if (arithmetic == nullptr) {
      return detail::apply_in_double(operation, a.raw_.value, b.raw_.value, c.raw_.value);
    }
    const std::array<wc_number, 3> operands{a.raw_, b.raw_, c.raw_};
    return adopt(arithmetic->apply(arithmetic, operation, operands.data()));
  }

  __attribute__((noinline)) static bool compare(int relation, const Number& a,
                                                const Number& b) noexcept {
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    if (arithmetic == nullptr) {
      return detail::compare_in_double(relation, a.raw_.value, b.raw_.value);
    }
    return arithmetic->compare(arithmetic, relation, a.raw_, b.raw_) != 0;
  }

  wc_number raw_{};
};

}  // namespace worstcase

/// The functions follow the current arithmetic; the constants are those of double.
template <>
struct std::numeric_limits<worstcase::Number> : std::numeric_limits<double> {
  static worstcase::Number epsilon() { return limit(&wc_arithmetic::epsilon, Base::epsilon()); }
  static worstcase::Number min() { return limit(&wc_arithmetic::smallest, Base::min()); }
  static worstcase::Number max() { return limit(&wc_arithmetic::largest, Base::max()); }
  static worstcase::Number lowest() { return -limit(&wc_arithmetic::largest, Base::max()); }
  static worstcase::Number infinity() { return Base::infinity(); }
  static worstcase::Number quiet_NaN() { return Base::quiet_NaN(); }

 private:
  using Base = std::numeric_limits<double>;
  static double limit(double wc_arithmetic::*field, double in_double) {
    const wc_arithmetic* arithmetic = worstcase::detail::current_arithmetic;
    return arithmetic != nullptr ? arithmetic->*field : in_double;
  }
};
