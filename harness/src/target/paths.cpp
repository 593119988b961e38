#include "target/paths.hpp"

#include <algorithm>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>

namespace worstcase {
namespace {

bool same(const Number& a, const Number& b) {
  const double x = a.approximation();
  const double y = b.approximation();
  return x == y || (std::isnan(x) && std::isnan(y));
}

/// Whether `native` is about as near to the generic code's exact result as that code's own
/// rounding errors allow. Another order of operations changes their bound by a modest factor.
bool is_within_rounding(const std::vector<Number>& native, const GenericRun& generic,
                        Precision precision) {
  constexpr double modest_factor = 1024;
  constexpr int bits = 53;
  MpfrArithmetic mpfr(bits);
  const std::optional<std::vector<Number>> centres = generic(mpfr);
  if (!centres || centres->size() != native.size()) return false;
  double distance = 0;
  double bound = 0;
  for (std::size_t i = 0; i < native.size(); ++i) {
    const Number& centre = (*centres)[i];
    distance = maximum(distance, std::abs(native[i].approximation() - centre.approximation()));
    bound = std::max(
        {bound, std::abs(centre.approximation()), std::exp2(mpfr.error_exponent(centre) + bits)});
  }
  const Format& format = format_of(precision);
  return distance <= modest_factor * format.unit_roundoff() * (bound + format.smallest_normal());
}

}  // namespace

Paths compare_paths(const std::vector<Number>& native, const GenericRun& generic,
                    Precision precision, bool ignores_digits) {
  RoundedArithmetic rounded(precision);
  const std::optional<std::vector<Number>> numbers = generic(rounded);
  if (!numbers || std::ranges::equal(native, *numbers, same)) return Paths::same;
  // A rounding error may decide whether an input is rejected.
  const bool rejected = native.empty() || numbers->empty();
  return ignores_digits && (rejected || is_within_rounding(native, generic, precision))
             ? Paths::round_differently
             : Paths::may_differ_in_method;
}

}  // namespace worstcase
