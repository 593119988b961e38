#include "planning/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "members/steps.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

constexpr Strategy table[] = {
    {{"random"}, Source::fresh, 1, 8, 0, "random"},
    {{"mutate"}, Source::fresh, 8, 32, 0, {}, true},
    {{"sample"}, Source::fresh, 6, 8, 0, "varied"},
    {{"cma-es"}, Source::fresh, 16, 96, 0, "random", true},
    {{"sbplx"}, Source::fresh, 3, 20, 10, {}, true},
    {{"mds", "ad"}, Source::fresh, 2, 20, 40, {}, true},
    {{"mutate"}, Source::pool, 16, 32, 0},
    {{"cma-es"}, Source::pool, 8, 96, 0, {}, true},
    {{"cma-es-log"}, Source::pool, 6, 96, 0, {}, true},
    {{"sbplx"}, Source::pool, 3, 20, 10},
    {{"nelder-mead-adaptive"}, Source::pool, 2, 20, 30},
    {{"branch-polish"}, Source::fresh, 8, 400, 0, "orthogonal", true, true},
    {{"branch-polish"}, Source::pool, 4, 300, 0, {}, false, true},
};

/// The most by which recent gains, and the lead among fresh starts, multiply a weight.
constexpr double gain_bonus = 4;
constexpr double lead_bonus = 3;
/// Values that differ by less than this are level.
constexpr double level = 1e-4;

}  // namespace

std::span<const Strategy> strategies() {
  return table;
}

Ledger::Ledger(const Layout& layout, bool generic) {
  // A target is taken to cost about as much as a few factorizations of its inputs.
  const double entries = layout.entry_count();
  evaluation_cost_ = 500 + 8 * entries * std::sqrt(entries);
  for (const Strategy& strategy : table) {
    const bool known = find_optimizer(strategy.chain[0]) != nullptr;
    accounts_.push_back({.open = known && ((generic && layout.size() <= most_polished_variables) ||
                                           !strategy.generic)});
  }
}

/// 1 for the strategy whose own starts have led furthest, and less for each that is ahead of it.
double Ledger::standing(int strategy) const {
  if (table[strategy].source != Source::fresh) return 0;
  double standing = 1;
  int equals = 0;
  for (std::size_t other = 0; other < accounts_.size(); ++other) {
    if (table[other].source != Source::fresh || !accounts_[other].open) continue;
    if (relative_gain(accounts_[strategy].best, accounts_[other].best) > level) {
      standing /= 4;
    } else if (relative_gain(accounts_[other].best, accounts_[strategy].best) <= level) {
      ++equals;
    }
  }
  return standing / equals;
}

std::vector<double> Ledger::weights(bool closing) const {
  const auto rate = [&](const Account& account) {
    return account.recent_reward / (account.recent_effort + 1 + spent_ / 200);
  };
  double best_rate = 0;
  double rewards = 0;
  for (const Account& account : accounts_) {
    best_rate = std::max(best_rate, rate(account));
    rewards += account.recent_reward;
  }
  // Once all gains are slight, being the best at them earns little.
  const double bonus = best_rate > 0 ? gain_bonus * rewards / (rewards + 0.1) / best_rate : 0;
  std::vector<double> weights(accounts_.size());
  for (int k = 0; k < std::ssize(weights); ++k) {
    if (!accounts_[k].open) continue;
    weights[k] = table[k].weight * (1 + bonus * rate(accounts_[k]) + lead_bonus * standing(k));
    if (closing && table[k].source == Source::pool) weights[k] *= 4;
  }
  return weights;
}

void Ledger::deposit(double effort, bool closing) {
  const std::vector<double> shares = weights(closing);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (std::size_t k = 0; k < shares.size(); ++k)
    accounts_[k].balance += effort * shares[k] / total;
}

void Ledger::withdraw(int strategy, std::int64_t evaluations) {
  accounts_[strategy].balance -= accounts_[strategy].cost * static_cast<double>(evaluations);
}

void Ledger::retract(double value) {
  for (Account& account : accounts_) {
    if (account.best == value) account.best = no_value;
  }
}

/// Grows slowly with the gain, since values span hundreds of orders of magnitude.
double Ledger::reward(double from, double to) const {
  if (to <= from || from == no_value) return 0;
  if (from > 0 && to > 2 * from) {
    return std::sqrt(std::min(std::ilogb(to) - std::ilogb(from), 16) / 2.0);
  }
  // Measured from the level of random testing too, in case the values have a large offset.
  const double baseline = std::min(accounts_[baseline_strategy].best, from);
  return std::sqrt(
      std::max(relative_gain(from, to), (to / 2 - from / 2) / (to / 2 - baseline / 2)));
}

void Ledger::settle(int strategy, const Episode& episode, const EpisodeResult& result,
                    double record) {
  const auto evaluations = static_cast<double>(result.evaluations);
  double effort = evaluations;
  for (const StageResult& stage : result.stages) effort += stage.algebra / evaluation_cost_;
  // The past fades as the search doubles in length, whatever its length.
  const double kept = (spent_ + 1) / (spent_ + 1 + effort);
  for (Account& account : accounts_) {
    account.recent_effort *= kept * kept * kept;
    account.recent_reward *= kept * kept * kept;
  }
  spent_ += effort;
  Account& account = accounts_[strategy];
  account.balance -= effort - account.cost * evaluations;
  if (!result.faulted && evaluations > 0) {
    account.balance += account.cost * static_cast<double>(episode.budget - result.evaluations) / 2;
    account.cost = effort / evaluations;
  }
  account.spent += effort;
  account.recent_effort += effort;
  account.recent_reward += reward(record, result.value);
  account.best = std::max(account.best, result.value);
}

}  // namespace worstcase
