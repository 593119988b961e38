#include <worstcase/numerics/low_precision.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "validated/error_free.hpp"

namespace worstcase {
namespace {

constexpr std::array<Format, 4> formats{{{"double", 53, 1023, 1e30},
                                         {"single", 24, 127, 0x1p13},
                                         {"half", 11, 15, 0x1p5},
                                         {"bfloat16", 8, 127, 0x1p13}}};

using detail::power_of_two;

/// The exponent of the last place of `x` in a low precision.
int last_place(const Format& format, double x) {
  const int exponent = static_cast<int>(std::bit_cast<std::uint64_t>(x) >> 52 & 0x7ff) - 1023;
  return std::clamp(exponent, 1 - format.max_exponent, format.max_exponent + 1) - format.digits + 1;
}

/// a * b + c rounded to odd, which a second rounding to a low precision leaves correct.
double fma_to_odd(double a, double b, double c) {
  const auto [sum, error] = two_sum(a * b, c);  // The product is exact in the low precisions.
  if (!std::isfinite(sum) || error == 0 || (std::bit_cast<std::uint64_t>(sum) & 1) != 0) return sum;
  return std::nextafter(sum, error > 0 ? HUGE_VAL : -HUGE_VAL);
}

}  // namespace

double Format::unit_roundoff() const {
  return power_of_two(-digits);
}

double Format::smallest_normal() const {
  return power_of_two(1 - max_exponent);
}

double Format::largest() const {
  return (2 - power_of_two(1 - digits)) * power_of_two(max_exponent);
}

const Format& format_of(Precision precision) {
  return formats[static_cast<std::size_t>(precision)];
}

std::optional<Precision> precision_named(std::string_view name) {
  for (std::size_t i = 0; i < formats.size(); ++i) {
    if (formats[i].name == name) return static_cast<Precision>(i);
  }
  return std::nullopt;
}

double round_to(Precision precision, double x) {
  if (precision == Precision::binary64) return x;
  const Format& format = format_of(precision);
  // Adding a number whose last place is the one wanted makes the hardware do the rounding.
  const double shift = power_of_two(last_place(format, x) + 52);
  const double magnitude = (std::abs(x) + shift) - shift;
  return std::copysign(magnitude > format.largest() ? HUGE_VAL : magnitude, x);
}

double next_in(Precision precision, double x, bool upwards) {
  const double neighbour = std::nextafter(x, upwards ? HUGE_VAL : -HUGE_VAL);
  if (precision == Precision::binary64) return neighbour;
  const double step = power_of_two(last_place(format_of(precision), neighbour));
  return round_to(precision, upwards ? x + step : x - step);
}

RoundedArithmetic::RoundedArithmetic(Precision precision) : precision_(precision) {
  const Format& format = format_of(precision);
  epsilon = 2 * format.unit_roundoff();
  smallest = format.smallest_normal();
  largest = format.largest();
  tiniest = smallest * epsilon;
}

double RoundedArithmetic::rounded(int operation, double a, double b, double c) const {
  if (precision_ == Precision::binary64) return detail::apply_natively(operation, a, b, c);
  if (precision_ == Precision::binary32) {
    return detail::apply_natively(operation, static_cast<float>(a), static_cast<float>(b),
                                  static_cast<float>(c));
  }
  a = round_to(precision_, a);
  if (operation != WC_LDEXP) b = round_to(precision_, b);
  if (operation == WC_FMA) return round_to(precision_, fma_to_odd(a, b, round_to(precision_, c)));
  if (operation == WC_NEXTAFTER && (a < b || a > b)) {
    if (std::isinf(a)) return std::copysign(largest, a);
    return std::copysign(next_in(precision_, a, a < b), a == 0 ? b : a);
  }
  return round_to(precision_, detail::apply_natively(operation, a, b));
}

wc_number RoundedArithmetic::operate(int operation, const wc_number* operands) {
  const double value = rounded(operation, operands[0].value, operands[1].value, operands[2].value);
  const bool plain = !marking_ || detail::is_exact(operation, operands, value);
  return plain ? wc_number{value, nullptr} : detail::marked_as_rounded(value);
}

bool RoundedArithmetic::relate(int relation, wc_number a, wc_number b) {
  return detail::compare_in_double(relation, round_to(precision_, a.value),
                                   round_to(precision_, b.value));
}

double RoundedArithmetic::leave(wc_number a) {
  return round_to(precision_, Arithmetic::leave(a));
}

}  // namespace worstcase
