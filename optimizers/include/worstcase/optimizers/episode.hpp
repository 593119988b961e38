// An episode: a chain of optimizers, one start, one random stream and one slice of the budget.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/optimizers/evaluator.hpp>

namespace worstcase {

/// What the user may set on the optimizers.
struct Tuning {
  double tol = 1e-3;
  /// If positive, AD, MDS and Nelder-Mead also stop when gains fall to this many noise levels.
  double stop_noise = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(tol, stop_noise);
  }
};

struct Episode {
  /// Optimizers by name. Each starts from the best point of those before it.
  std::vector<std::string> chain;
  /// The start's variables. If empty, the episode draws one of the kind that `origin` names.
  std::vector<double> start;
  /// Where the start comes from, for the report.
  std::string origin;
  std::uint64_t seed = 0;
  std::int64_t budget = 0;
  Tuning tuning;
  /// The size of the first steps relative to the start, or 0 for each optimizer's usual one.
  double step = 0;
  /// If not empty, the `memory` of an earlier result, from which the one optimizer carries on.
  std::vector<double> memory;
  /// Whether the result should hold a `memory`.
  bool remember = false;
  /// Runs the chain again while the budget has room: from the best point if there is a `step`, and
  /// otherwise from a new start. Each stage of the result then sums that optimizer's runs.
  bool repeat = false;
  /// The planner's own label.
  int label = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(chain, start, origin, seed, budget, tuning, step, memory, remember, repeat, label);
  }
};

/// What one optimizer of a chain did. Its value is the best of the episode so far.
struct StageResult {
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  double value = no_value;
  bool converged = false;  ///< It ended by its own test rather than by the evaluator's.
  double algebra = 0;      ///< The multiply-adds of its own algebra, where that is heavy.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(iterations, evaluations, value, converged, algebra);
  }
};

struct EpisodeResult {
  /// A stage for each optimizer that ran. Empty if the episode faulted.
  std::vector<StageResult> stages;
  std::int64_t evaluations = 0;
  /// The best point and its value. The harness replaces one that does not hold in higher precision
  /// by the best that does, so this may be lower than the last stage's value.
  std::vector<double> best;
  double value = no_value;
  /// The target crashed or hung, which cut the episode short.
  bool faulted = false;
  /// What an optimizer that was asked to remember, and has not converged, needs to carry on.
  std::vector<double> memory;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(stages, evaluations, best, value, faulted, memory);
  }
};

/// Runs an episode through an evaluator that has the episode's budget.
EpisodeResult run_episode(const Episode& episode, Evaluator& evaluator);

struct Described {
  std::string_view name;
  std::string_view description;
};

/// The optimizers that a chain may name.
std::vector<Described> optimizer_catalogue();

/// The kinds of start that can be drawn, `random` first.
std::vector<Described> start_catalogue();

/// Draws the variables of a start of a kind in the catalogue. They are projected if they can be.
std::vector<double> draw_start(std::string_view kind, const Layout& layout, std::uint64_t seed);

}  // namespace worstcase
