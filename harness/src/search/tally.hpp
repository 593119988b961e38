// What a search has found so far: the outcomes of its episodes, merged in their order.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/job.hpp"

namespace worstcase {

struct Tally {
  std::int64_t evaluations = 0;
  std::int64_t rejected = 0;
  std::int64_t check_evaluations = 0;
  double check_seconds = 0;
  std::vector<Stage> stages;
  std::vector<Improvement> history;
  /// The best first, and a bounded number. The best that has held is always among them.
  std::vector<Candidate> candidates;
  std::vector<FailureGroup> failures;
  Refutations refutations;
  std::vector<std::string> warnings;
  std::int64_t episodes_over_threshold = 0;
  double random_level = no_value;
  std::int64_t random_evaluations = 0;
  InputSample sample;

  /// With `by_position`, stages are the links of one chain; otherwise they go by name.
  void add(const Episode& episode, JobResult outcome, bool by_position,
           std::optional<double> threshold);

  double best_value() const { return candidates.empty() ? no_value : candidates.front().value; }
  /// The best value that has held.
  double incumbent() const;
  bool has_seen(FindingKind kind) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(evaluations, rejected, check_evaluations, check_seconds, stages, history, candidates,
            failures, refutations, warnings, episodes_over_threshold, random_level,
            random_evaluations, sample);
  }
};

}  // namespace worstcase
