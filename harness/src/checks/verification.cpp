#include "checks/verification.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/numerics/bytes.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/settle.hpp>

#include "checks/proof.hpp"
#include "target/algorithm_objectives.hpp"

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

/// The objective in MPFR. Two runs must agree, since older plugins do not tell when they use
/// limits.
Settled settle_at(LoadedTarget& target, std::span<const double> entries) {
  const auto objective = [&](MpfrArithmetic& mpfr) {
    return target.measure_in(mpfr, entries).value_or(NAN);
  };
  Settled settled = settle(objective, reference_bits(entries), true);
  if (std::isnan(settled.value.value_or(0))) settled.value.reset();
  return settled;
}

/// Two methods may well give the same bits at one input, but hardly at all of its neighbours too.
Paths paths_near(LoadedTarget& target, std::span<const double> entries) {
  constexpr int neighbours = 8;
  Paths paths = target.paths_at(entries);
  if (!target.description().objective().supplied) return paths;
  const Layout& layout = target.layout();
  const double size = 256 * format_of(layout.precision()).unit_roundoff();
  Random random(1);
  for (int k = 0; k < neighbours && paths == Paths::same; ++k) {
    std::vector<double> x = layout.variables_of(entries);
    for (double& variable : x) variable *= 1 + size * random.uniform(-1, 1);
    if (layout.project(x)) paths = target.paths_at(layout.entries_of(x));
  }
  return paths;
}

/// Why the value can be no more than replayed. Empty if it can be.
std::string_view gap_in(const Settled& settled, Paths paths) {
  if (settled.cast) {
    return "the objective casts a generic scalar to a built-in type, so only part of it can be "
           "redone in higher precision";
  }
  if (settled.kept) {
    return "the objective keeps a number from one evaluation to another, as a static variable "
           "does, and that cannot be redone in higher precision";
  }
  if (paths != Paths::may_differ_in_method) return {};
  return "the algorithm may use another method on the built-in type than on the generic scalar, as "
         "code that reads numeric_limits::digits does; the value is the distance between the two, "
         "and need not be the true error";
}

/// The first step: the same bits again.
CheckResult repeat(LoadedTarget& target, std::span<const double> entries, double value) {
  CheckResult check;
  for (int time = 0; time < 2; ++time) {
    const double again = target.evaluate(entries.data());
    ++check.evaluations;
    if (same_bits(again, value)) continue;
    check.verification.status = Status::unstable;
    check.verification.note = fmt::format(
        "the same input gave {} and then {}: the target is not deterministic", value, again);
    return check;
  }
  if (target.description().objective().kind == WC_PLAIN) {
    check.verification.note =
        "the objective is written for double only, so it cannot be redone in higher precision";
  }
  return check;
}

/// The second: higher precision, and a proof where there is one.
void refine(LoadedTarget& target, std::span<const double> entries, double value, double threshold,
            CheckResult& check) {
  Verification& verification = check.verification;
  const bool plain = target.description().objective().kind == WC_PLAIN;
  if (plain || verification.status == Status::unstable) return;
  const Settled settled = settle_at(target, entries);
  check.evaluations += settled.runs;
  if (settled.rounded) {
    // Such a run neither confirms the value nor refutes it.
    verification.note = gap_in(settled, Paths::same);
    return;
  }
  verification.value = settled.value;
  verification.bits = settled.bits;
  if (settled.value) verification.status = Status::confirmed;
  const double tolerance = tolerance_of(target.description());
  // At an exact tie MPFR may take either branch at any precision, so a proof has the last word.
  const std::optional<Proof> proof = prove(target, entries, verification.bits, check.evaluations);
  if (proof && agree(proof->lower, proof->upper, tolerance)) {
    verification.status = Status::proved;
    verification.lower = proof->lower;
    verification.upper = proof->upper;
    verification.value = std::clamp(verification.value.value_or(value), proof->lower, proof->upper);
  }
  check.holds = verification.value && agree(*verification.value, value, tolerance) &&
                (value <= threshold || *verification.value > threshold);
  if (check.holds) {
    const Paths paths = paths_near(target, entries);
    verification.note = gap_in(settled, paths);
    if (!verification.note.empty()) {
      verification.status = Status::replayed;
      verification.lower = verification.upper = std::nullopt;
    } else if (paths == Paths::round_differently) {
      verification.note =
          "the reference is the code for the generic scalar, which rounds differently from that "
          "for the built-in type";
    }
  } else if (!verification.value) {
    verification.note = fmt::format("it does not settle in up to {} bits", verification.bits);
  } else if (*verification.value == no_value) {
    verification.note = "the input is rejected in higher precision";
  } else {
    verification.note = fmt::format("it is {} in higher precision", *verification.value);
  }
}

}  // namespace

CheckResult check_value(LoadedTarget& target, std::span<const double> entries, double value,
                        double threshold) {
  CheckResult check = repeat(target, entries, value);
  refine(target, entries, value, threshold, check);
  return check;
}

CheckResult verify(const Problem& problem, std::span<const double> entries, double value) {
  const double threshold = problem.target.objective().fails_above.value_or(HUGE_VAL);
  const Reply reply = run_isolated(problem.spec, problem.limits, [&](WorkerContext& context) {
    return to_bytes(check_value(context.target(), entries, value, threshold));
  });
  if (!reply.failure) return from_bytes<CheckResult>(reply.bytes);
  CheckResult check;
  check.evaluations = 1;
  const bool replayed = reply.activity == Activity::checking;
  check.verification.status = replayed ? Status::replayed : Status::unstable;
  check.verification.note = fmt::format(
      "{}, {}", replayed ? "in higher precision" : "when it was run again", reply.failure->message);
  return check;
}

}  // namespace worstcase
