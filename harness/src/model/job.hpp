// An episode as it goes to a worker, and what comes back.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <worstcase/optimizers/episode.hpp>
#include <worstcase/reports/report_fields.hpp>

#include "model/failure.hpp"
#include "model/input_sample.hpp"

namespace worstcase {

/// An episode, and what its worker must know of the hunt.
struct Job {
  Episode episode;
  double stop_at = HUGE_VAL;
  bool stop_at_failure = false;
  double incumbent = no_value;  ///< Only a value above this is worth verifying.
  double timeout_seconds = 2;
  /// An episode of fewer evaluations leaves its best to be verified at the end of the hunt.
  std::int64_t least_to_check = 0;
  double threshold = HUGE_VAL;     ///< A value above it holds only if the precise one is, too.
  double sample_above = HUGE_VAL;  ///< Inputs with higher values, or none, go into the sample.
  bool lanes = true;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(episode, stop_at, stop_at_failure, incumbent, timeout_seconds, least_to_check,
            threshold, sample_above, lanes);
  }
};

/// An input that may become the report's worst.
struct Candidate {
  double value = no_value;
  std::vector<double> entries;
  std::string found_by;
  std::string origin;
  bool held = false;      ///< It has passed verification, or there is none for it to fail.
  bool repaired = false;  ///< It stands in for a neighbour that did not.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(value, entries, found_by, origin, held, repaired);
  }
};

/// The candidates that did not hold in higher precision.
struct Refutations {
  std::int64_t count = 0;
  double largest = no_value;  ///< The largest value that was refuted,
  double precise = NAN;       ///< and what it came to; NaN if that did not settle.

  void add(const Refutations& other) {
    count += other.count;
    if (other.largest <= largest) return;
    largest = other.largest;
    precise = other.precise;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(count, largest, precise);
  }
};

/// All that came of a job.
struct JobResult {
  EpisodeResult result;
  std::int64_t rejected = 0;
  std::int64_t check_evaluations = 0;
  double check_seconds = 0;
  std::vector<Improvement> history;   ///< Counted from the start of the episode.
  std::vector<Candidate> candidates;  ///< The best first.
  std::vector<FailureGroup> failures;
  Refutations refutations;
  std::vector<std::string> warnings;
  InputSample sample;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(result, rejected, check_evaluations, check_seconds, history, candidates, failures,
            refutations, warnings, sample);
  }
};

}  // namespace worstcase
