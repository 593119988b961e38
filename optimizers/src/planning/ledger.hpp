// The strategies of the portfolio, and how effort is shared between them.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include <worstcase/optimizers/episode.hpp>

namespace worstcase {

/// Where a strategy starts: at a new point, or at a member of the pool.
enum class Source { fresh, pool };

struct Strategy {
  std::array<std::string_view, 2> chain;
  Source source;
  /// Its share of the effort, against the others', while nothing is known.
  double weight;
  /// An episode of fewer than `least + least_per_variable * m` evaluations would be wasted on it.
  int least = 0;
  int least_per_variable = 0;
  /// The kind of its fresh starts; any, if empty.
  std::string_view origin = {};
  /// An unfinished search goes on in later episodes, from its memory or else its best point.
  bool continues = false;
  /// It solves smooth pieces: it needs a generic function, and each of its evaluations costs as
  /// much as hundreds of others. Such strategies have a share of their own, which their weights
  /// split.
  bool polishes = false;
};

/// The first is random testing, the second works with any budget and any start, and the third tries
/// inputs of every kind.
std::span<const Strategy> strategies();
inline constexpr int baseline_strategy = 0;
inline constexpr int climbing_strategy = 1;
inline constexpr int sampling_strategy = 2;

/// Effort is counted in evaluations, plus an optimizer's own algebra by a fixed cost model. The
/// clock plays no part, so that a search can be repeated.
class Ledger {
 public:
  struct Account {
    bool open = false;
    double balance = 0;  ///< The effort that it may spend.
    double cost = 1;     ///< The effort of one of its evaluations.
    double best = no_value;
    double recent_effort = 0;
    double recent_reward = 0;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(open, balance, cost, best, recent_effort, recent_reward);
    }
  };

  Ledger() = default;
  Ledger(const Layout& layout, bool generic);

  const Account& operator[](int strategy) const { return accounts_[strategy]; }
  /// All the effort of finished episodes.
  double spent() const { return spent_; }

  /// The effort of the shortest episode that is of use to a strategy.
  double least_effort(int strategy) const;
  /// What an average episode must cost for each round to keep several workers polishing.
  double least_slice() const { return polishing_odds() < 1 ? 0 : polishing_episode_ / 2; }

  /// Shares out the effort of a round. `closing` favours the strategies that refine the pool.
  void deposit(double effort, bool closing);
  void withdraw(int strategy, std::int64_t evaluations);
  /// Books a finished episode. `record` is the best value known before its round was absorbed.
  void settle(int strategy, const Episode& episode, const EpisodeResult& result, double record);
  /// Takes back the credit for a value that has turned out to be false.
  void retract(double value);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(accounts_, m_, evaluation_cost_, spent_, record_, leapt_at_, polished_record_,
            polished_at_, matches_, polishing_episode_);
  }

 private:
  std::vector<double> weights(bool closing) const;
  double standing(int strategy) const;
  double emphasis(int strategy, bool closing) const;
  double polishing_odds() const;
  void settle_polishing(int strategy, double value, double record);
  double reward(double from, double to) const;

  std::vector<Account> accounts_;
  int m_ = 0;
  double evaluation_cost_ = 0;  ///< In multiply-adds.
  double spent_ = 0;
  double record_ = no_value;
  double leapt_at_ = 0;  ///< The effort spent when the record last rose by a tenth.
  /// The last record that polishing set, and the effort spent by then.
  double polished_record_ = no_value;
  double polished_at_ = 0;
  int matches_ = 0;               ///< How many other starts have led to that same value.
  double polishing_episode_ = 0;  ///< The least effort of one; 0 until one has been tried.
};

}  // namespace worstcase
