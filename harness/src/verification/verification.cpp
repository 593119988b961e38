#include <worstcase/harness/verification.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/numerics/bytes.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>

#include "target/algorithm_objectives.hpp"
#include "verification/proof.hpp"

namespace worstcase {
namespace {

bool agree(double a, double b, double tolerance) {
  if (!std::isfinite(a) || !std::isfinite(b)) return a == b;
  return std::abs(a - b) <= tolerance * std::min(std::abs(a), std::abs(b));
}

/// An exact quantity that was computed in a low precision cannot agree any better than that.
double tolerance_of(const Description& target) {
  const ObjectiveInfo& objective = target.objective();
  if (objective.kind != WC_EXACT) return objective.tolerance;
  return std::max(objective.tolerance, 16 * format_of(target.precision).unit_roundoff());
}

/// Doubles the precision until two values in a row agree. Leaves no value if none do.
/// What follows a cast is computed in double again, so agreement then confirms nothing.
void settle(LoadedTarget& target, std::span<const double> entries, Judgement& judgement) {
  constexpr int most_doublings = 4;
  const double tolerance = std::min(1e-13, tolerance_of(target.description()) / 100);
  double previous = NAN;
  int bits = reference_bits(entries);
  for (int doubling = 0; doubling <= most_doublings; ++doubling, bits = 2 * bits + 1) {
    MpfrArithmetic mpfr(bits);
    const std::optional<Number> number = target.measure_in(mpfr, entries);
    ++judgement.evaluations;
    judgement.verification.bits = bits;
    const double value = number ? number->approximation() : NAN;
    if (agree(value, previous, tolerance)) {
      judgement.verification.value = value;
      judgement.verification.status = mpfr.leaked() ? Status::replayed : Status::confirmed;
      return;
    }
    if (std::isnan(value) && doubling > 0) return;
    previous = value;
  }
}

/// The first step: the same bits again.
Judgement repeat(LoadedTarget& target, std::span<const double> entries, double value) {
  Judgement judgement;
  for (int time = 0; time < 2; ++time) {
    const double again = target.evaluate(entries.data());
    ++judgement.evaluations;
    if (same_bits(again, value)) continue;
    judgement.verification.status = Status::unstable;
    judgement.verification.note = fmt::format(
        "the same input gave {} and then {}: the target is not deterministic", value, again);
    return judgement;
  }
  if (target.description().objective().kind == WC_PLAIN) {
    judgement.verification.note =
        "the objective is written for double only, so it cannot be redone in higher precision";
  }
  return judgement;
}

/// The second: higher precision, and a proof where there is one.
void refine(LoadedTarget& target, std::span<const double> entries, double value, double threshold,
            Judgement& judgement) {
  Verification& verification = judgement.verification;
  const bool plain = target.description().objective().kind == WC_PLAIN;
  if (plain || verification.status == Status::unstable) return;
  settle(target, entries, judgement);
  const double tolerance = tolerance_of(target.description());
  // At an exact tie MPFR may take either branch at any precision, so a proof has the last word.
  const std::optional<Proof> proof =
      prove(target, entries, verification.bits, judgement.evaluations);
  if (proof && agree(proof->lower, proof->upper, tolerance)) {
    verification.status = Status::proved;
    verification.lower = proof->lower;
    verification.upper = proof->upper;
    verification.value = std::clamp(verification.value.value_or(value), proof->lower, proof->upper);
  }
  judgement.holds = verification.value && agree(*verification.value, value, tolerance) &&
                    (value <= threshold || *verification.value > threshold);
  if (judgement.holds) {
    if (verification.status != Status::replayed) return;
    verification.note =
        "the objective casts a generic scalar to a built-in type, so only part of it can be redone "
        "in higher precision";
  } else if (!verification.value) {
    verification.note = fmt::format("it does not settle in up to {} bits", verification.bits);
  } else if (*verification.value == no_value) {
    verification.note = "the input is rejected in higher precision";
  } else {
    verification.note = fmt::format("it is {} in higher precision", *verification.value);
  }
}

}  // namespace

Judgement judge(LoadedTarget& target, std::span<const double> entries, double value,
                double threshold) {
  Judgement judgement = repeat(target, entries, value);
  refine(target, entries, value, threshold, judgement);
  return judgement;
}

Judgement verify(const Question& question, std::span<const double> entries, double value) {
  const double threshold = question.target.objective().fails_above.value_or(HUGE_VAL);
  const Reply reply = run_isolated(question.spec, question.limits, [&](WorkerContext& context) {
    return to_bytes(judge(context.target(), entries, value, threshold));
  });
  if (!reply.failure) return from_bytes<Judgement>(reply.bytes);
  Judgement judgement;
  judgement.evaluations = 1;
  const bool replayed = reply.activity == Activity::checking;
  judgement.verification.status = replayed ? Status::replayed : Status::unstable;
  judgement.verification.note = fmt::format(
      "{}, {}", replayed ? "in higher precision" : "when it was run again", reply.failure->message);
  return judgement;
}

}  // namespace worstcase
