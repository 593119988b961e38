#include "suite/evidence.hpp"

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "isolation/prober.hpp"

namespace worstcase {

std::string likeness_of(const Failure& failure) {
  return printable(likeness(failure.kind, failure.message));
}

Observation observation_of(const Description& target, std::vector<double> entries, double value) {
  return {.id = digest_of(arrays_of(target, entries)),
          .entries = std::move(entries),
          .value = value,
          .score = std::isnan(value) ? no_value : value};
}

const Score* find_score(const Expectations& expected, const std::string& input) {
  const auto found = std::partition_point(expected.scores.begin(), expected.scores.end(),
                                          [&](const Score& score) { return score.input < input; });
  return found != expected.scores.end() && found->input == input ? &*found : nullptr;
}

std::optional<double> recorded_score(const Expectations& expected, const std::string& input) {
  const Score* const score = find_score(expected, input);
  return score != nullptr ? std::optional(score->value) : std::nullopt;
}

bool replays_the_same(const Expectations& expected, std::span<const Observation> stored) {
  bool compared = false;
  for (const Observation& one : stored) {
    const std::optional<double> before = recorded_score(expected, one.id);
    if (before && !same_bits(*before, one.value)) return false;
    compared = compared || before;
  }
  return compared;
}

bool has_changed(const Expectations& expected, const Evidence& evidence) {
  if (!expected.environment.empty() &&
      code_hashes(expected.environment) != code_hashes(evidence.environment))
    return true;
  if (value_in(expected.environment, "target") != value_in(evidence.environment, "target") &&
      expected.baseline)
    return true;
  const auto is_recorded = [&](const Observation& one) {
    return find_score(expected, one.id) != nullptr;
  };
  if (!evidence.unstable &&
      std::any_of(evidence.stored.begin(), evidence.stored.end(), is_recorded)) {
    return !replays_the_same(expected, evidence.stored);
  }
  return !environment_changes(expected.environment, evidence.environment).empty();
}

}  // namespace worstcase
