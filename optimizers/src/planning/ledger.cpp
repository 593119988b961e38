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
    {{"mutate"}, Source::fresh, 6, 32, 0, {}, true},
    {{"sample"}, Source::fresh, 7, 8, 0, "varied"},
    {{"cma-es"}, Source::fresh, 20, 96, 0, "random", true},
    {{"sbplx"}, Source::fresh, 3, 20, 10, {}, true},
    {{"mds", "ad"}, Source::fresh, 2, 20, 40, {}, true},
    {{"mutate"}, Source::pool, 13, 32, 0},
    {{"cma-es"}, Source::pool, 11, 96, 0, {}, true},
    {{"cma-es-log"}, Source::pool, 6, 96, 0, {}, true},
    {{"sbplx"}, Source::pool, 3, 20, 10},
    {{"nelder-mead-adaptive"}, Source::pool, 2, 20, 30},
    {{"branch-polish"}, Source::fresh, 8, 400, 0, "orthogonal", true, true},
    {{"branch-polish"}, Source::pool, 3, 300, 0, {}, false, true},
};

/// The most by which recent gains, and the lead among fresh starts, multiply a weight.
constexpr double gain_bonus = 4;
constexpr double lead_bonus = 3;
/// Values that differ by less than this are level.
constexpr double level = 1e-4;

bool is_plain_fresh(const Strategy& strategy) {
  return strategy.source == Source::fresh && !strategy.polishes;
}

}  // namespace

std::span<const Strategy> strategies() {
  return table;
}

Ledger::Ledger(const Layout& layout, bool generic) : m_(layout.size()) {
  // A target is taken to cost about as much as a few factorizations of its inputs. Generic code
  // is inlined and may run in lanes; a call into a library costs more.
  const double entries = layout.entry_count();
  const double flops = entries * std::sqrt(entries);
  evaluation_cost_ = generic ? 640 + 1.5 * flops : 2048 + 16 * flops;
  for (const Strategy& strategy : table) {
    Account& account = accounts_.emplace_back(Account{.open = !strategy.polishes});
    if (strategy.polishes && strategy.source == Source::fresh) {
      // A tenth of the likely cost, so that its one trial comes early but not at once.
      account = {.open = generic && m_ <= most_polished_variables, .cost = 15 + m_ / 4.0};
    }
  }
}

double Ledger::least_effort(int strategy) const {
  const Strategy& needs = table[strategy];
  return accounts_[strategy].cost *
         (needs.least + static_cast<double>(needs.least_per_variable) * m_);
}

/// The effort of polishing over that of all else. It is high while polishing holds the record. It
/// fades once the search has gone on for several times as long as that took to find, unless nothing
/// else comes close, and falls each time that another start leads to the same value.
double Ledger::polishing_odds() const {
  constexpr double untried = 0.5;
  constexpr double idle = 0.015;
  constexpr double leading = 6;
  if (polishing_episode_ == 0) return untried;
  if (relative_gain(polished_record_, record_) > 10 * level) return idle;
  double rival = no_value;
  for (std::size_t k = 0; k < accounts_.size(); ++k) {
    if (is_plain_fresh(table[k])) rival = std::max(rival, accounts_[k].best);
  }
  const double freshness = std::min(1.0, 4 * polished_at_ / spent_);
  const double least = relative_gain(rival, polished_record_) > 0.1 ? leading / 3 : 0;
  return std::max(std::ldexp(std::max(leading * freshness * freshness, least), -2 * matches_),
                  idle);
}

/// What the state of the whole search does to a strategy's weight.
double Ledger::emphasis(int strategy, bool closing) const {
  // Where nothing has beaten random testing there is no slope, and only a lucky kind of input
  // helps.
  if (record_ == accounts_[baseline_strategy].best && spent_ > 2000) {
    if (strategy == sampling_strategy) return 6;
    return table[strategy].chain[0] == "mutate" ? 1 : 0.2;
  }
  if (closing) return table[strategy].source == Source::pool ? 4 : 1;
  // A search that has long been level may be climbing noise, with the real fault elsewhere.
  return strategy == sampling_strategy && spent_ > 20 * (leapt_at_ + 5000) ? 3 : 1;
}

/// 1 for the strategy whose own starts have led furthest, and less for each that is ahead of it.
double Ledger::standing(int strategy) const {
  if (!is_plain_fresh(table[strategy])) return 0;
  double standing = 1;
  int equals = 0;
  for (std::size_t other = 0; other < accounts_.size(); ++other) {
    if (!is_plain_fresh(table[other])) continue;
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
  double polishing = 0;
  double others = 0;
  for (int k = 0; k < std::ssize(weights); ++k) {
    if (!accounts_[k].open) continue;
    weights[k] = table[k].weight * (1 + bonus * rate(accounts_[k]) + lead_bonus * standing(k));
    weights[k] *= emphasis(k, closing);
    (table[k].polishes ? polishing : others) += weights[k];
  }
  for (int k = 0; k < std::ssize(weights) && polishing > 0; ++k) {
    if (table[k].polishes) weights[k] *= polishing_odds() * others / polishing;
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
  // Until its trial is back, there is no telling what more of it would cost.
  if (table[strategy].polishes && polishing_episode_ == 0) accounts_[strategy].open = false;
  accounts_[strategy].balance -= accounts_[strategy].cost * static_cast<double>(evaluations);
}

void Ledger::retract(double value) {
  if (polished_record_ == value) polished_record_ = no_value;
  if (record_ == value) record_ = no_value;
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
  account.recent_effort += effort;
  account.recent_reward += reward(record, result.value);
  const auto matches = [&](double value) {
    return relative_gain(value, polished_record_) <= level;
  };
  const bool independent = episode.start.empty() || !matches(account.best);
  if (table[strategy].source == Source::fresh && independent && matches(result.value))
    matches_ = std::min(matches_ + 1, 8);
  account.best = std::max(account.best, result.value);
  if (relative_gain(record_, result.value) > 0.1) leapt_at_ = spent_;
  record_ = std::max(record_, result.value);
  if (table[strategy].polishes) settle_polishing(strategy, result.value, record);
}

void Ledger::settle_polishing(int strategy, double value, double record) {
  if (polishing_episode_ == 0) {
    // The trial is free.
    const double cost = accounts_[strategy].cost;
    for (std::size_t k = 0; k < accounts_.size(); ++k) {
      if (table[k].polishes) accounts_[k] = {.open = true, .cost = cost};
    }
  }
  polishing_episode_ = least_effort(strategy);
  if (relative_gain(std::max(record, polished_record_), value) > level) {
    matches_ = 0;
    polished_record_ = value;
    polished_at_ = spent_;
  }
}

}  // namespace worstcase
