// Where episodes run.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "model/job.hpp"
#include "model/problem.hpp"

namespace worstcase {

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
using ExecutorFactory = std::function<std::unique_ptr<Executor>(const Problem&, int jobs)>;

/// Up to `jobs` workers on this machine; 0 stands for all the cores that this process may use.
std::unique_ptr<Executor> make_worker_pool(const Problem& problem, int jobs);

/// The same for a caller that has other things to look at every `most_wait_seconds`.
std::unique_ptr<Executor> make_polled_worker_pool(const TargetSpec& spec, const Limits& limits,
                                                  const Layout& layout, int jobs,
                                                  double most_wait_seconds);

}  // namespace worstcase
