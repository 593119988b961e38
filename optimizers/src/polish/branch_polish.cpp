// branch-polish: freezes a generic function's branches at a point, solves the smooth constrained
// problem that remains, and hops from piece to piece.
#include <algorithm>
#include <cmath>

#include "members/steps.hpp"
#include "optimizer.hpp"
#include "polish/barrier.hpp"
#include "polish/freeze.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

using namespace polish;

/// Beyond this a Newton step takes some tenths of a second.
constexpr int most_tape_times_variables = 40'000'000;
constexpr int most_newton_steps = 600;
/// The search has converged after this many solves without a gain.
constexpr int most_fruitless = 20;

double log_uniform(Random& random, double lo, double hi) {
  return lo * std::pow(hi / lo, random.uniform());
}

class Polisher {
 public:
  explicit Polisher(const Run& run)
      : run_(run),
        evaluator_(run.evaluator),
        layout_(evaluator_.layout()),
        best_(run.start.begin(), run.start.end()) {}

  Outcome run() && {
    const bool resumed = run_.memory != nullptr && !run_.memory->empty();
    int fruitless = resumed ? static_cast<int>(run_.memory->front()) : 0;
    best_value_ = evaluator_(best_);
    if (layout_.size() > most_polished_variables) return climb_instead();
    // A start that is known to be good is kept; any other is only a hint.
    if (!resumed) solve(perturbed(1e-3, true), run_.step > 0 ? 0.03 : 5, no_value);
    std::int64_t longest = 0;
    while (fruitless < most_fruitless && failures_ < 3 && !evaluator_.done()) {
      if (run_.memory != nullptr && evaluator_.remaining() < longest) break;
      const std::int64_t count = evaluator_.count();
      const double before = best_value_;
      const bool confirmed = hop();
      fruitless = relative_gain(before, best_value_) > 1e-6
                      ? 0
                      : fruitless + (confirmed ? most_fruitless : 1);
      longest = std::max(longest, evaluator_.count() - count);
    }
    if (failures_ >= 3) return climb_instead();
    if (run_.memory != nullptr) run_.memory->assign(1, fruitless);
    outcome_.converged = fruitless >= most_fruitless;
    if (outcome_.converged) outcome_.point = std::move(best_);
    return std::move(outcome_);
  }

 private:
  /// For a function that gives no tape here, because it is too large or rejects what is tried.
  Outcome climb_instead() {
    return mutate({evaluator_, best_, run_.random, run_.tuning, run_.step});
  }

  /// Returns whether a new start led to the best value again, which suggests that none is better.
  bool hop() {
    Random& random = run_.random;
    const double choice = random.uniform();
    if (best_value_ == no_value || choice < 0.3) {
      solve(draw_start(StartKind::orthogonal, layout_, random.bits()), 10, best_value_);
      return latest_value_ > no_value && relative_gain(latest_value_, best_value_) < 1e-6;
    }
    if (choice < 0.9) {
      const double weight = log_uniform(random, 0.3, 4);
      solve(perturbed(log_uniform(random, 0.03, 0.25), false), weight, best_value_);
    } else {
      // Just across the edge of the piece.
      const double size = log_uniform(random, 1e-5, 0.03);
      solve(perturbed(size, true), size, best_value_);
    }
    return false;
  }

  /// The best point with noise that is relative to each entry, or else to its block. That also
  /// breaks ties, which would leave a piece with no inside.
  std::vector<double> perturbed(double size, bool entrywise) {
    std::vector<double> x = best_;
    for (const Block& block : layout_.blocks()) {
      const std::span<double> part(&x[block.first], block.size);
      const double largest = largest_magnitude(part);
      const double scale = std::min(largest > 0 ? largest : 1, block.hi / 2 - block.lo / 2);
      for (double& entry : part) {
        entry += size * run_.random.normal() * (entrywise && entry != 0 ? std::abs(entry) : scale);
        if (entry > block.hi) entry = block.hi - (entry - block.hi);
        if (entry < block.lo) entry = block.lo + (block.lo - entry);
      }
    }
    return x;
  }

  /// Solves on the piece at x, unless it becomes clear that `rival` will not be beaten.
  void solve(std::vector<double> x, double weight, double rival) {
    ++outcome_.iterations;
    latest_value_ = no_value;
    for (const bool strict : {false, true}) {
      std::optional<Tape> tape;
      if (layout_.project(x))
        tape = record(evaluator_, x, most_tape_times_variables / (layout_.size() + 100));
      failures_ = tape ? 0 : failures_ + 1;
      if (!tape) return;
      outcome_.algebra += 2000.0 * static_cast<double>(tape->steps.size());
      const double recorded = tape->steps[tape->result].value;
      const auto inequalities = strict ? every_comparison(*tape) : winners_only(*tape);
      Piece piece = freeze(std::move(*tape), inequalities, layout_);
      Barrier barrier(piece, layout_, x, weight);
      const bool faithful = follow(barrier, recorded, level_of(rival, recorded), x);
      outcome_.algebra += barrier.algebra();
      if (faithful) return;
    }
  }

  /// Tries each iterate on the real function. Returns false if the piece promised more than that
  /// gave, and leaves in x the last point at which they agreed.
  bool follow(Barrier& barrier, double recorded, double rival_level, std::vector<double>& x) {
    for (int steps = 0; steps < most_newton_steps && !evaluator_.done() && barrier.step();
         ++steps) {
      const double value = evaluator_(barrier.x());
      latest_value_ = value;
      if (value > best_value_) {
        best_value_ = value;
        best_ = barrier.x();
      }
      if (level_of(value, recorded) < barrier.level() - 1e-6) return false;
      x = barrier.x();
      if (barrier.upper_estimate() < rival_level) break;
    }
    return true;
  }

  const Run& run_;
  Evaluator& evaluator_;
  const Layout& layout_;
  std::vector<double> best_;
  double best_value_ = no_value;
  double latest_value_ = no_value;
  int failures_ = 0;  ///< Recordings in a row that gave no tape.
  Outcome outcome_;
};

}  // namespace

Outcome branch_polish(const Run& run) {
  return Polisher(run).run();
}

}  // namespace worstcase
