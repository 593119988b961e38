#include "checks/repair.hpp"

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>

#include "checks/verification.hpp"

namespace worstcase {
namespace {

/// A near tie can go one way in floating point and the other in exact arithmetic. A nudge that is
/// large beside the rounding errors makes the two agree, and some nudges keep the value.
bool repair(LoadedTarget& target, Candidate& candidate, double floor, double threshold,
            std::int64_t& evaluations) {
  constexpr int most_nudges = 48;
  int checks_left = 3;
  const Layout& layout = target.layout();
  const double u = format_of(layout.precision()).unit_roundoff();
  const double least = std::max(floor, candidate.value - 0.01 * std::abs(candidate.value));
  Random random(1);
  for (int nudge = 0; nudge < most_nudges && checks_left > 0; ++nudge) {
    const double size = std::min(std::ldexp(u, 4 + nudge / 2), 0.01);
    std::vector<double> x = layout.variables_of(candidate.entries);
    for (double& variable : x) variable *= 1 + size * random.uniform(-1, 1);
    if (!layout.project(x)) continue;
    std::vector<double> entries = layout.entries_of(x);
    const double value = target.evaluate(entries.data());
    ++evaluations;
    if (!(value > least && value < HUGE_VAL)) continue;
    const CheckResult check = check_value(target, entries, value, threshold);
    evaluations += check.evaluations;
    --checks_left;
    if (!check.holds) continue;
    candidate.value = value;
    candidate.entries = std::move(entries);
    candidate.repaired = true;
    return true;
  }
  return false;
}

}  // namespace

CheckedCandidates keep_what_holds(LoadedTarget& target, std::vector<Candidate> candidates,
                                  double floor, double threshold) {
  CheckedCandidates checked;
  for (bool best = true; !candidates.empty() && candidates.front().value > floor; best = false) {
    Candidate& candidate = candidates.front();
    if (candidate.held) break;
    const CheckResult check = check_value(target, candidate.entries, candidate.value, threshold);
    checked.evaluations += check.evaluations;
    if (!check.holds) {
      checked.refutations.add({1, candidate.value, check.verification.value.value_or(NAN)});
    }
    // A repair is worth having only if it beats the next candidate, which may hold as it is.
    const double rival = std::max(floor, candidates.size() > 1 ? candidates[1].value : floor);
    // Against a sharp bound, all the leaders may be a rounding error above it, and the rest far
    // below.
    const bool worth_repair = best || (candidate.value > threshold && rival <= threshold);
    candidate.held = check.holds || (worth_repair && repair(target, candidate, rival, threshold,
                                                            checked.evaluations));
    if (candidate.held) break;
    candidates.erase(candidates.begin());
  }
  checked.candidates = std::move(candidates);
  return checked;
}

}  // namespace worstcase
