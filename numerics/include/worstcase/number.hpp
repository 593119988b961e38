// The scalar through which a generic target runs in every arithmetic but double.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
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

/// `value`, marked as the outcome of a rounding. Should it outlive its evaluation, as in a static
/// variable, no other arithmetic takes it for an exact constant.
__attribute__((visibility("hidden"))) inline wc_number marked_as_rounded(double value) {
  // Threads may race on the count, which nothing depends on.
  static wc_node mark{std::int64_t{1} << 62, [](wc_node* /*node*/) {}, 0};
  ++mark.references;
  return {value, &mark};
}

namespace math {

/// Leads an unqualified call to the functions of number_functions.hpp.
struct HasFunctions {};

}  // namespace math

}  // namespace detail

/// A real number in the arithmetic that the harness has chosen for this evaluation. It has the
/// operators of a double, and the functions of <cmath> when they are called unqualified (`abs(x)`).
class Number : detail::math::HasFunctions {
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
    if constexpr (std::is_same_v<U, bool>) {
      return *this != 0;
    } else if constexpr (std::is_integral_v<U>) {
      // The nearest double to a number just short of an integer is that integer.
      return static_cast<U>(static_cast<double>(apply(WC_TRUNC, *this)));
    } else {
      wc_arithmetic* arithmetic = detail::current_arithmetic;
      return static_cast<U>(arithmetic ? arithmetic->to_double(arithmetic, raw_) : raw_.value);
    }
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

  /// An operation or a relation of arithmetic.h. Kept out of line: a generic target then compiles
  /// to little more than calls.
  __attribute__((noinline)) static Number apply(int operation, const Number& a, const Number& b,
                                                const Number& c) noexcept {
    const std::array<wc_number, 3> operands{a.raw_, b.raw_, c.raw_};
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    if (arithmetic != nullptr) {
      return adopt(arithmetic->apply(arithmetic, operation, operands.data()));
    }
    const double value =
        detail::apply_natively(operation, a.raw_.value, b.raw_.value, c.raw_.value);
    return detail::is_exact(operation, operands.data(), value)
               ? value
               : adopt(detail::marked_as_rounded(value));
  }
  static Number apply(int operation, const Number& a, const Number& b) {
    return apply(operation, a, b, b);
  }
  static Number apply(int operation, const Number& a) { return apply(operation, a, a, a); }

  __attribute__((noinline)) static bool compare(int relation, const Number& a,
                                                const Number& b) noexcept {
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    if (arithmetic == nullptr) {
      return detail::compare_in_double(relation, a.raw_.value, b.raw_.value);
    }
    return arithmetic->compare(arithmetic, relation, a.raw_, b.raw_) != 0;
  }

#define WORSTCASE_PARAMETERS_1 const Number& a
#define WORSTCASE_PARAMETERS_2 const Number &a, const Number &b
#define WORSTCASE_PARAMETERS_3 const Number &a, const Number &b, const Number &c
#define WORSTCASE_FRIEND(operation, name, arity, ...)    \
  friend Number name(WORSTCASE_PARAMETERS_##arity) {     \
    return apply(operation, WORSTCASE_OPERANDS_##arity); \
  }
#define WORSTCASE_RELATION(name, relation)             \
  friend bool name(const Number& a, const Number& b) { \
    return compare(relation, a, b);                    \
  }
  WORSTCASE_FRIEND(WC_ADD, operator+, 2, )
  WORSTCASE_FRIEND(WC_SUBTRACT, operator-, 2, )
  WORSTCASE_FRIEND(WC_MULTIPLY, operator*, 2, )
  WORSTCASE_FRIEND(WC_DIVIDE, operator/, 2, )
  WORSTCASE_FRIEND(WC_NEGATE, operator-, 1, )
  WORSTCASE_FRIEND(WC_ABS, fabs, 1, )
  WORSTCASE_FRIEND(WC_SQUARE, square, 1, )
  WORSTCASE_FRIEND_FUNCTIONS(WORSTCASE_FRIEND)
  WORSTCASE_RELATION(operator<, WC_LESS)
  WORSTCASE_RELATION(operator<=, WC_LESS_EQUAL)
  WORSTCASE_RELATION(operator>, WC_GREATER)
  WORSTCASE_RELATION(operator>=, WC_GREATER_EQUAL)
  WORSTCASE_RELATION(operator==, WC_EQUAL)
#undef WORSTCASE_PARAMETERS_1
#undef WORSTCASE_PARAMETERS_2
#undef WORSTCASE_PARAMETERS_3
#undef WORSTCASE_FRIEND
#undef WORSTCASE_RELATION

  friend Number operator+(const Number& a) {
    return a;
  }
  friend Number ldexp(const Number& a, int exponent) {
    return apply(WC_LDEXP, a, exponent);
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
  __attribute__((noinline)) static void release(wc_node* node) noexcept {
    if (--node->references == 0) node->release(node);
  }

  wc_number raw_{};
};

/// The larger of two numbers, or NaN if either is.
inline double maximum(double a, double b) {
  if (b != b) [[unlikely]] {
    return b;
  }
  return b > a ? b : a;
}

inline Number maximum(const Number& a, const Number& b) {
  return Number::apply(WC_MAX, a, b);
}

/// A faster maximum, for where it does not matter which is returned if one is NaN.
inline double larger(double a, double b) {
  return b > a ? b : a;
}

inline Number larger(const Number& a, const Number& b) {
  return Number::apply(WC_MAX, a, b);
}

/// The smaller of two numbers, or NaN if either is.
inline double minimum(double a, double b) {
  return b < a || b != b ? b : a;
}

inline Number minimum(const Number& a, const Number& b) {
  return Number::apply(WC_MIN, a, b);
}

}  // namespace worstcase

// These need the class, and are part of its interface.
#include <worstcase/detail/number_limits.hpp>

#include <worstcase/detail/number_functions.hpp>
