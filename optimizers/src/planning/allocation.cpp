// The sizes of these constants are empirical: judge a change by benchmarks/search_quality.py.
#include "planning/allocation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "members/steps.hpp"
#include "planning/strategies.hpp"

namespace worstcase {
namespace {

/// The multiply-adds that an evaluation is taken to cost: about a few factorizations of its inputs.
double modelled_evaluation_cost(const Layout& layout, bool generic) {
  struct Model {
    double per_call;
    double per_n_cubed;
  };
  // Generic code is inlined and may run in lanes; a call into a library costs more.
  constexpr Model inlined{.per_call = 640, .per_n_cubed = 1.5};
  constexpr Model library{.per_call = 2048, .per_n_cubed = 16};
  const Model model = generic ? inlined : library;
  const double entries = layout.entry_count();
  return model.per_call + model.per_n_cubed * (entries * std::sqrt(entries));
}

/// The effort that a step of polishing is charged before any has been seen. It is a tenth of the
/// likely cost, so that the first episode comes early but not at once.
double first_polishing_cost(int m) {
  constexpr double fixed = 15;
  constexpr double per_variable = 0.25;
  return fixed + per_variable * m;
}

/// The reward for raising the record, where random testing has reached `baseline`. It grows slowly
/// with the gain, since values span hundreds of orders of magnitude.
double reward(double from, double to, double baseline) {
  // One lucky jump should not decide the shares for long.
  constexpr int most_doublings = 16;
  if (to <= from || from == no_value) return 0;
  if (from > 0 && to > 2 * from) {
    // A doubling is a relative gain of 1/2, so the two cases meet.
    return std::sqrt(std::min(std::ilogb(to) - std::ilogb(from), most_doublings) / 2.0);
  }
  // Measured from the baseline too, in case the values have a large offset. Halves cannot overflow.
  const double bottom = std::min(baseline, from);
  return std::sqrt(std::max(relative_gain(from, to), (to / 2 - from / 2) / (to / 2 - bottom / 2)));
}

}  // namespace

EffortAllocation::EffortAllocation(const Layout& layout, bool generic)
    : m_(layout.size()), evaluation_cost_(modelled_evaluation_cost(layout, generic)) {
  for (const Strategy& strategy : strategies()) {
    StrategyState& state = states_.emplace_back(StrategyState{.enabled = !strategy.polishes()});
    if (strategy.polishes() && strategy.source == Source::fresh) {
      state.enabled = generic && m_ <= most_polished_variables;
      state.cost = first_polishing_cost(m_);
    }
  }
}

double EffortAllocation::least_effort(int strategy) const {
  const LeastBudget least = strategies()[strategy].least_budget;
  return states_[strategy].cost * (least.fixed + static_cast<double>(least.per_variable) * m_);
}

double EffortAllocation::polishing_odds() const {
  double rival = no_value;
  for (std::size_t k = 0; k < states_.size(); ++k) {
    if (strategies()[k].explores()) rival = std::max(rival, states_[k].best);
  }
  return polishing_.odds(record_, rival, spent_);
}

/// What the state of the whole search does to a strategy's weight.
double EffortAllocation::phase_factor(int strategy, bool closing) const {
  // Where nothing has beaten random testing after a fair try, there is no slope. Only a lucky kind
  // of input helps, which sampling and mutation can draw.
  constexpr double fair_try = 2000;
  constexpr double sampling_without_slope = 6;
  constexpr double needing_slope = 0.2;
  if (record_ == states_[baseline_strategy].best && spent_ > fair_try) {
    if (strategy == sampling_strategy) return sampling_without_slope;
    return strategies()[strategy].chain[0] == mutate ? 1 : needing_slope;
  }

  // Near the end, a new start has no time to catch up.
  constexpr double refining_at_close = 4;
  if (closing) return strategies()[strategy].source == Source::pool ? refining_at_close : 1;

  // A search that has gone on for many times as long as its last jump took may be climbing noise,
  // with the real fault elsewhere. The grace keeps an early jump from making it look so at once.
  constexpr double stagnant_span = 20;
  constexpr double grace = 5000;
  constexpr double sampling_when_stagnant = 3;
  const bool stagnant = spent_ > stagnant_span * (last_jump_at_ + grace);
  return stagnant && strategy == sampling_strategy ? sampling_when_stagnant : 1;
}

/// 1 for the strategy whose own starts have led furthest, shared between equals.
double EffortAllocation::lead(int strategy) const {
  // Steep, so that only the first two or three places count.
  constexpr double per_place_behind = 0.25;
  if (!strategies()[strategy].explores()) return 0;
  double lead = 1;
  int equals = 0;
  for (std::size_t other = 0; other < states_.size(); ++other) {
    if (!strategies()[other].explores()) continue;
    if (relative_gain(states_[strategy].best, states_[other].best) > same_value) {
      lead *= per_place_behind;
    } else if (relative_gain(states_[other].best, states_[strategy].best) <= same_value) {
      ++equals;
    }
  }
  return lead / equals;
}

std::vector<double> EffortAllocation::weights(bool closing) const {
  // The most that the best rate of reward, and the lead, add to a weight, in multiples of it. They
  // are bounded so that no strategy starves.
  constexpr double rate_bonus = 4;
  constexpr double lead_bonus = 3;
  // Once all rewards are slight, being the best at them earns little: half the bonus at this sum.
  constexpr double slight_reward = 0.1;
  // A rate is taken over at least one of this many parts of the search, or a brief lucky episode
  // would have the best by far.
  constexpr double parts = 200;

  const auto rate = [&](const StrategyState& state) {
    return state.recent_reward / (state.recent_effort + 1 + spent_ / parts);
  };
  double best_rate = 0;
  double rewards = 0;
  for (const StrategyState& state : states_) {
    best_rate = std::max(best_rate, rate(state));
    rewards += state.recent_reward;
  }
  const double bonus =
      best_rate > 0 ? rate_bonus * rewards / (rewards + slight_reward) / best_rate : 0;
  std::vector<double> weights(states_.size());
  double polishing = 0;
  double others = 0;
  for (int k = 0; k < std::ssize(weights); ++k) {
    if (!states_[k].enabled) continue;
    weights[k] = strategies()[k].weight * (1 + bonus * rate(states_[k]) + lead_bonus * lead(k));
    weights[k] *= phase_factor(k, closing);
    (strategies()[k].polishes() ? polishing : others) += weights[k];
  }
  for (int k = 0; k < std::ssize(weights) && polishing > 0; ++k) {
    if (strategies()[k].polishes()) weights[k] *= polishing_odds() * others / polishing;
  }
  return weights;
}

void EffortAllocation::allocate(double effort, bool closing) {
  const std::vector<double> shares = weights(closing);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (std::size_t k = 0; k < shares.size(); ++k) states_[k].credit += effort * shares[k] / total;
}

void EffortAllocation::reserve(int strategy, std::int64_t evaluations) {
  // Until its first episode is back, there is no telling what more of it would cost.
  if (strategies()[strategy].polishes() && !polishing_.tried()) states_[strategy].enabled = false;
  states_[strategy].credit -= states_[strategy].cost * static_cast<double>(evaluations);
}

void EffortAllocation::retract(double value) {
  polishing_.retract(value);
  if (record_ == value) record_ = no_value;
  for (StrategyState& state : states_) {
    if (state.best == value) state.best = no_value;
  }
}

/// Replaces what was reserved for an episode by what it took.
void EffortAllocation::charge(int strategy, const Episode& episode, const EpisodeResult& result) {
  // With a full refund, a strategy that always ends early would fill the rounds.
  constexpr double refunded_part = 0.5;
  const auto evaluations = static_cast<double>(result.evaluations);
  double effort = evaluations;
  for (const StageResult& stage : result.stages) effort += stage.algebra / evaluation_cost_;
  // The past fades to an eighth as the search doubles in length, whatever its length.
  const double kept = (spent_ + 1) / (spent_ + 1 + effort);
  for (StrategyState& state : states_) {
    state.recent_effort *= kept * kept * kept;
    state.recent_reward *= kept * kept * kept;
  }
  spent_ += effort;
  StrategyState& state = states_[strategy];
  state.credit -= effort - state.cost * evaluations;
  if (!result.faulted && evaluations > 0) {
    const auto unused = static_cast<double>(episode.budget - result.evaluations);
    state.credit += state.cost * unused * refunded_part;
    state.cost = effort / evaluations;
  }
  state.recent_effort += effort;
}

void EffortAllocation::update(int strategy, const Episode& episode, const EpisodeResult& result,
                              double record) {
  // A relative gain beyond what refining one maximum tends to give.
  constexpr double jump = 0.1;
  charge(strategy, episode, result);
  StrategyState& state = states_[strategy];
  state.recent_reward += reward(record, result.value, states_[baseline_strategy].best);
  // A search that carries on from the record does not confirm it.
  const bool independent = strategies()[strategy].source == Source::fresh &&
                           (episode.start.empty() || !polishing_.is_reached_by(state.best));
  if (independent && polishing_.is_reached_by(result.value)) polishing_.confirm();
  state.best = std::max(state.best, result.value);
  if (relative_gain(record_, result.value) > jump) last_jump_at_ = spent_;
  record_ = std::max(record_, result.value);
  if (strategies()[strategy].polishes()) update_polishing(strategy, result.value, record);
}

void EffortAllocation::update_polishing(int strategy, double value, double record) {
  if (!polishing_.tried()) {
    // The first episode is free, and tells the cost of the others.
    const double cost = states_[strategy].cost;
    for (std::size_t k = 0; k < states_.size(); ++k) {
      if (strategies()[k].polishes()) states_[k] = {.enabled = true, .cost = cost};
    }
  }
  polishing_.update(value, record, spent_, least_effort(strategy));
}

}  // namespace worstcase
