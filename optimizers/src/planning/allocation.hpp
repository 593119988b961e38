// How the portfolio's effort is shared between its strategies.
#pragma once

#include <vector>

#include <worstcase/optimizers/episode.hpp>

#include "planning/polishing_share.hpp"

namespace worstcase {

/// A weighted fair scheduler: each round gives every strategy credit in proportion to its weight,
/// which follows its rewards, and episodes use the credit up.
///
/// Effort is counted in evaluations, plus an optimizer's own algebra by a fixed cost model. The
/// clock plays no part, so that a search can be repeated.
class EffortAllocation {
 public:
  struct StrategyState {
    bool enabled = false;
    double credit = 0;  ///< The effort that it may spend.
    double cost = 1;    ///< The effort of one of its evaluations.
    double best = no_value;
    double recent_effort = 0;
    double recent_reward = 0;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(enabled, credit, cost, best, recent_effort, recent_reward);
    }
  };

  EffortAllocation() = default;
  EffortAllocation(const Layout& layout, bool generic);

  const StrategyState& operator[](int strategy) const { return states_[strategy]; }
  /// All the effort of finished episodes.
  double spent() const { return spent_; }

  /// The effort of the shortest episode that is of use to a strategy.
  double least_effort(int strategy) const;
  /// What an average episode must cost for each round to keep several workers polishing.
  double least_slice() const { return polishing_odds() < 1 ? 0 : polishing_.least_effort() / 2; }

  /// Shares out the effort of a round. `closing` favours the strategies that refine the pool.
  void allocate(double effort, bool closing);
  /// Charges a strategy for an episode that is about to run.
  void reserve(int strategy, std::int64_t evaluations);
  /// Learns from a finished episode. `record` is the best value known before its round was
  /// absorbed.
  void update(int strategy, const Episode& episode, const EpisodeResult& result, double record);
  /// Forgets a value that has turned out to be false.
  void retract(double value);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(states_, m_, evaluation_cost_, spent_, record_, last_jump_at_, polishing_);
  }

 private:
  std::vector<double> weights(bool closing) const;
  double lead(int strategy) const;
  double phase_factor(int strategy, bool closing) const;
  double polishing_odds() const;
  void charge(int strategy, const Episode& episode, const EpisodeResult& result);
  void update_polishing(int strategy, double value, double record);

  std::vector<StrategyState> states_;
  int m_ = 0;
  double evaluation_cost_ = 0;  ///< In multiply-adds.
  double spent_ = 0;
  double record_ = no_value;
  double last_jump_at_ = 0;  ///< The effort spent when the record last rose much.
  PolishingShare polishing_;
};

}  // namespace worstcase
