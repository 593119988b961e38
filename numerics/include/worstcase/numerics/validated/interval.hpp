// Intervals with double endpoints, in the set-based flavour of IEEE 1788.
#pragma once

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <limits>
#include <string>

namespace worstcase {

/// A closed set of reals, perhaps empty or unbounded. An operation encloses its values over the
/// part of its operands where it is defined; + - * / sqrt and square give the tightest enclosure.
/// The rounding mode is never switched, and must be the default: see DefaultFloatingPoint.
struct Interval {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  double lo = 0;
  double hi = 0;

  constexpr Interval() = default;
  constexpr Interval(double point) : lo(point), hi(point) {}
  constexpr Interval(double lower, double upper) : lo(lower), hi(upper) {}
  static constexpr Interval none() { return {infinity, -infinity}; }
  static constexpr Interval entire() { return {-infinity, infinity}; }
  static constexpr Interval within(double radius) { return {-radius, radius}; }

  bool is_empty() const { return !(lo <= hi); }
  bool is_point() const { return lo == hi; }
  bool is_bounded() const { return std::isfinite(lo) && std::isfinite(hi); }
  bool contains(double x) const { return lo <= x && x <= hi; }
  bool contains(Interval x) const { return x.is_empty() || (lo <= x.lo && x.hi <= hi); }
  /// The largest and the smallest absolute value.
  double magnitude() const { return std::max(std::abs(lo), std::abs(hi)); }
  double mignitude() const { return contains(0.0) ? 0 : std::min(std::abs(lo), std::abs(hi)); }
  /// A finite point near the middle, and a radius about it that covers the interval.
  double midpoint() const;
  double radius() const;
  /// Rounded up.
  double width() const;

  bool operator==(const Interval&) const = default;
};

Interval hull(Interval a, Interval b);
Interval intersect(Interval a, Interval b);

inline Interval operator-(Interval a) {
  return {-a.hi, -a.lo};
}
Interval operator+(Interval a, Interval b);
Interval operator-(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);
Interval abs(Interval a);
Interval square(Interval a);
Interval sqrt(Interval a);
/// `a` to a power that is not negative.
Interval power(Interval a, int exponent);
/// `a` times 2^exponent.
Interval scale(Interval a, int exponent);

/// Any operation of arithmetic.h.
Interval apply_to_intervals(int operation, Interval a, Interval b = {}, Interval c = {});

/// Whether the operation is certain to have a real value for all the operands.
bool is_defined(int operation, Interval a, Interval b = {});

/// Where to bisect: the midpoint, or the geometric mean of an interval that spans many binades.
double split_point(Interval a);

/// An endpoint in decimal, rounded outwards so that the text is a bound too.
std::string lower_bound_text(double lower, int digits = 17);
std::string upper_bound_text(double upper, int digits = 17);

/// Rounds to nearest with gradual underflow while it lives, and then restores the caller's state.
class DefaultFloatingPoint {
 public:
  DefaultFloatingPoint();
  DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
  DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
  ~DefaultFloatingPoint();

  /// Whether this thread is in the default state now.
  static bool in_force();

 private:
  std::fenv_t saved_{};
  bool changed_;
};

}  // namespace worstcase
