#include "search/tally.hpp"

#include <algorithm>

#include "search/job_runner.hpp"

namespace worstcase {
namespace {

void add_stages(std::vector<Stage>& stages, const Episode& episode, const EpisodeResult& result,
                bool by_position) {
  // Of an episode that was cut short, only the totals are known.
  std::vector<StageResult> parts = result.stages;
  if (parts.empty() && result.evaluations > 0) parts = {{0, result.evaluations, result.value}};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto named = [&](const Stage& stage) { return stage.optimizer == episode.chain[i]; };
    const std::size_t index =
        by_position ? i : std::find_if(stages.begin(), stages.end(), named) - stages.begin();
    if (index == stages.size()) stages.push_back({episode.chain[i], 0, 0, no_value});
    Stage& stage = stages[index];
    stage.iterations += parts[i].iterations;
    stage.evaluations += parts[i].evaluations;
    stage.value = std::max(stage.value, std::min(parts[i].value, result.value));
    ++stage.episodes;
  }
}

void add_candidates(std::vector<Candidate>& candidates, std::vector<Candidate> more) {
  constexpr std::size_t most_candidates = 32;
  // Those behind one that has held are its own earlier forms, and no longer of use.
  if (!more.empty() && more.front().held) more.resize(1);
  for (Candidate& candidate : more) {
    const auto twin = std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& c) {
      return c.value == candidate.value && c.entries == candidate.entries;
    });
    if (twin != candidates.end()) {
      twin->held = twin->held || candidate.held;
      continue;
    }
    const auto place = std::find_if(candidates.begin(), candidates.end(),
                                    [&](const Candidate& c) { return c.value < candidate.value; });
    candidates.insert(place, std::move(candidate));
  }
  if (candidates.size() <= most_candidates) return;
  const auto held =
      std::find_if(candidates.begin(), candidates.end(), [](const Candidate& c) { return c.held; });
  if (held != candidates.end() && held >= candidates.begin() + most_candidates) {
    candidates[most_candidates - 1] = std::move(*held);
  }
  candidates.resize(most_candidates);
}

}  // namespace

void Tally::add(const Episode& episode, JobResult outcome, bool by_position,
                std::optional<double> threshold) {
  const EpisodeResult& result = outcome.result;
  if (!outcome.candidates.empty() && outcome.candidates.front().held) {
    // Rises above all that has held are provisional, and must not hide one that has.
    const double level = std::max(incumbent(), result.value);
    if (level == result.value) {
      std::erase_if(history, [&](const Improvement& rise) { return rise.value > level; });
    }
  }
  for (Improvement& rise : outcome.history) {
    if (!history.empty() && rise.value <= history.back().value) continue;
    rise.evaluations += evaluations;
    add_improvement(history, std::move(rise));
  }
  evaluations += result.evaluations;
  rejected += outcome.rejected;
  check_evaluations += outcome.check_evaluations;
  check_seconds += outcome.check_seconds;
  add_stages(stages, episode, result, by_position);
  add_candidates(candidates, std::move(outcome.candidates));
  for (FailureGroup& group : outcome.failures) add_failure(failures, std::move(group));
  sample.add(outcome.sample);
  refutations.add(outcome.refutations);
  add_warnings(warnings, outcome.warnings);
  if (threshold && result.value > *threshold) ++episodes_over_threshold;
  if (episode.chain == std::vector<std::string>{"random"} && episode.origin == "random") {
    random_level = std::max(random_level, result.value);
    random_evaluations += result.evaluations;
  }
}

double Tally::incumbent() const {
  for (const Candidate& candidate : candidates) {
    if (candidate.held) return candidate.value;
  }
  return no_value;
}

bool Tally::has_seen(FindingKind kind) const {
  return std::any_of(failures.begin(), failures.end(),
                     [&](const FailureGroup& group) { return group.first.kind == kind; });
}

}  // namespace worstcase
