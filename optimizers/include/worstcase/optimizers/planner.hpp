// Plans a search in rounds of episodes, from the seed and the results of earlier rounds alone.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <worstcase/optimizers/episode.hpp>

namespace worstcase {

struct PlanOptions {
  /// The chain to run; empty for the portfolio, `auto`.
  std::vector<std::string> chain;
  /// Runs the chain again, from varied starts, until the budget ends.
  bool restarts = false;
  /// Variables of the points to begin from: the start first, then any from a corpus.
  std::vector<std::vector<double>> starts;
  std::uint64_t seed = 1;
  /// The whole budget, or 0 if only the clock ends the search. The clock may also end it early.
  std::int64_t evaluations = 0;
  Tuning tuning;
  /// The most episodes in a round.
  int round_size = 8;
  /// Function::value_in works, and its value means something: the algorithm runs in it too.
  bool generic = false;
};

/// The harness plans rounds 0 and 1, then absorbs round k and plans round k + 2, for k = 0, 1, ...
/// The search ends when two rounds in a row are empty.
class Planner {
 public:
  virtual ~Planner() = default;

  /// The next round, whose budgets are positive and add up to at most `available`.
  virtual std::vector<Episode> plan(std::int64_t available) = 0;
  /// Learns from the oldest round not yet absorbed.
  virtual void absorb(std::span<const Episode> round, std::span<const EpisodeResult> results) = 0;

  /// All that has changed since construction, for a checkpoint.
  virtual std::string save() const = 0;
  virtual void restore(const std::string& state) = 0;
};

/// The layout must outlive the planner.
std::unique_ptr<Planner> make_planner(const Layout& layout, const PlanOptions& options);

}  // namespace worstcase
