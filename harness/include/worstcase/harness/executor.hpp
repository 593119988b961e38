// Where episodes run.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <worstcase/harness/input_sample.hpp>
#include <worstcase/harness/loaded_target.hpp>
#include <worstcase/harness/question.hpp>
#include <worstcase/optimizers/episode.hpp>
#include <worstcase/reports/report_fields.hpp>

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

/// Failures that are alike, by the first of them.
struct Sighting {
  Failure first;
  double value = NAN;
  std::int64_t count = 1;
  std::string found_by;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first, value, count, found_by);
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
  std::vector<Sighting> sightings;
  Refutations refutations;
  std::vector<std::string> warnings;
  InputSample sample;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(result, rejected, check_evaluations, check_seconds, history, candidates, sightings,
            refutations, warnings, sample);
  }
};

/// Runs the jobs of one hunt. Destroying it abandons those still running.
class Executor {
 public:
  using Finished = std::vector<std::pair<std::int64_t, JobResult>>;

  virtual ~Executor() = default;

  virtual bool has_room() const = 0;
  virtual void submit(std::int64_t id, const Job& job) = 0;
  /// Waits a few milliseconds at most, and returns the jobs that have ended.
  virtual Finished wait() = 0;
  /// Ends the running jobs early, and returns what each had so far.
  virtual Finished stop() = 0;
  /// The evaluations and the best value of the running jobs, for a progress line.
  virtual std::pair<std::int64_t, double> glimpse() const = 0;
};

/// Makes the executor of one hunt, for `jobs` as HuntOptions has it.
using ExecutorFactory = std::function<std::unique_ptr<Executor>(const Question&, int jobs)>;

/// Up to `jobs` workers on this machine; 0 stands for all the cores that this process may use.
std::unique_ptr<Executor> make_worker_pool(const Question& question, int jobs);

/// The same for a caller that has other things to look at every `most_wait_seconds`.
std::unique_ptr<Executor> make_polled_worker_pool(const TargetSpec& spec, const Limits& limits,
                                                  const Layout& layout, int jobs,
                                                  double most_wait_seconds);

}  // namespace worstcase
