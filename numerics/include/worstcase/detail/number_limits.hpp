// std::numeric_limits of a Number. Include <worstcase/number.hpp> rather than this.
#pragma once

#include <concepts>
#include <limits>

#include <worstcase/number.hpp>

namespace worstcase::detail {

/// Whether any code of this plugin reads a constant of numeric_limits<Number> that counts digits.
/// They are double's in every arithmetic, so a method that is chosen by them, as Boost.Math's are,
/// is no more accurate in MPFR than in double.
__attribute__((visibility("hidden"))) inline bool digits_are_read = false;

/// Naming this instantiates it, and then it is initialized when the plugin is loaded.
template <class T>
__attribute__((visibility("hidden"))) inline const bool digits_reader = digits_are_read = true;

template <class T>
constexpr int noted_as_read(int digits) {
  return static_cast<void>(&digits_reader<T>), digits;
}

}  // namespace worstcase::detail

/// The functions follow the current arithmetic; the constants are those of double. It is a template
/// so that only the members in use are instantiated.
template <std::same_as<worstcase::Number> T>
struct std::numeric_limits<T> : std::numeric_limits<double> {
 private:
  using Base = std::numeric_limits<double>;
  static T limit(double wc_arithmetic::*field, double in_double) {
    const wc_arithmetic* arithmetic = worstcase::detail::current_arithmetic;
    return arithmetic != nullptr ? T::apply(WC_LIMIT, arithmetic->*field) : in_double;
  }

 public:
  static constexpr int digits = worstcase::detail::noted_as_read<T>(Base::digits);
  static constexpr int digits10 = worstcase::detail::noted_as_read<T>(Base::digits10);
  static constexpr int max_digits10 = worstcase::detail::noted_as_read<T>(Base::max_digits10);

  static T epsilon() {
    const wc_arithmetic* arithmetic = worstcase::detail::current_arithmetic;
    return T::apply(WC_LIMIT, arithmetic != nullptr ? arithmetic->epsilon : Base::epsilon());
  }
  static T min() { return limit(&wc_arithmetic::smallest, Base::min()); }
  static T max() { return limit(&wc_arithmetic::largest, Base::max()); }
  static T lowest() { return -max(); }
  static T denorm_min() { return limit(&wc_arithmetic::tiniest, Base::denorm_min()); }
  static T infinity() { return Base::infinity(); }
  static T quiet_NaN() { return Base::quiet_NaN(); }
};
