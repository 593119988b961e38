// Measuring in MPFR: against a formula, and where doubles would overflow or underflow.
#include <algorithm>

#include <worstcase/detail/refusal.hpp>
#include <worstcase/numerics/casts.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/settle.hpp>
#include <worstcase/objectives.hpp>

namespace worstcase::detail {
namespace {

int first_bits(int exponent) {
  return std::max(256, 2 * exponent + 64);
}

/// The spacing of the subnormal numbers in the format with this unit roundoff.
double least_spacing(double u) {
  for (const Precision precision :
       {Precision::binary32, Precision::binary16, Precision::bfloat16}) {
    const Format& format = format_of(precision);
    if (format.unit_roundoff() == u) return 2 * u * format.smallest_normal();
  }
  return std::numeric_limits<double>::denorm_min();
}

}  // namespace

int extreme_exponent(View<double> A) {
  int exponent = 0;
  for (int k = 0; k < A.size(); ++k) {
    if (A(k) != 0 && isfinite(A(k))) exponent = std::max(exponent, std::abs(exponent_of(A(k))));
  }
  return exponent;
}

double settled(const std::function<Number()>& formula, int exponent) {
  const auto run = [&](MpfrArithmetic& /*mpfr*/) { return formula(); };
  return settle(run, first_bits(exponent)).value.value_or(unfair);
}

double settled_error(const std::function<Number(View<Number>)>& error,
                     const std::function<ScratchMatrix<Number>()>& reference, int exponent) {
  const auto run = [&](MpfrArithmetic& /*mpfr*/) { return error(reference()); };
  const Settled result = settle(run, first_bits(exponent));
  if (result.rounded) {
    throw Refusal(
        "the formula of its reference uses a number that was rounded outside the formula, such as "
        "a static one; compute it inside, and without `static`");
  }
  if (!result.value || !result.cast) return result.value.value_or(unfair);
  const auto entries = [&](wc_arithmetic& /*probe*/) {
    const ScratchMatrix<Number> exact = reference();
    return std::vector<Number>(exact.data(), exact.data() + exact.size());
  };
  const CastEffect effect = effect_of_casts(entries, result.bits);
  if (effect == CastEffect::hiding) {
    throw Refusal(
        "the formula of its reference casts a number to a built-in type and computes with it, so "
        "it is no more accurate than what it judges; write it over the generic scalar alone");
  }
  return effect == CastEffect::uncertain && *result.value == 0 ? unfair : *result.value;
}

Number ulp_error(View<Number> computed, View<Number> exact, double unit_roundoff) {
  require_shape("the reference", exact, computed.rows(), computed.cols());
  const double smallest_normal = least_spacing(unit_roundoff) / (2 * unit_roundoff);
  Number worst = 0;
  for (int k = 0; k < exact.size(); ++k) {
    if (!isfinite(exact(k))) return unfair;
    const Number binade = exp2(logb(maximum(abs(exact(k)), Number(smallest_normal))));
    worst = maximum(worst, abs(computed(k) - exact(k)) / (2 * unit_roundoff * binade));
  }
  return worst;
}

}  // namespace worstcase::detail
