// Each round shares some effort between the strategies, and those with most credit get episodes. A
// search that outlasts its episode is carried on later, so rounds stay short and runs can be long.
#include "planning/portfolio.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/bytes.hpp>

#include "members/steps.hpp"
#include "planning/allocation.hpp"
#include "planning/origins.hpp"
#include "planning/pool.hpp"
#include "planning/strategies.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

/// The effort of an average episode at first, and at most.
constexpr double first_slice = 48;
constexpr double largest_slice = 1 << 19;
/// The longest episode, in average ones. Two rounds run at a time, which evens this out.
constexpr double most_slices = 4;
/// The last part of a budget goes mostly to the best point.
constexpr double closing_part = 0.15;

/// One search, which may take several episodes.
struct Search {
  int label = 0;
  int strategy = 0;
  int family = 0;
  bool running = false;
  std::string origin;  ///< As in its episodes.
  std::vector<double> x;
  double value = no_value;
  double step = 0;
  std::vector<double> memory;
  std::int64_t evaluations = 0;
  std::int64_t last_gain = 0;  ///< Its evaluations when it last gained much.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(label, strategy, family, running, origin, x, value, step, memory, evaluations,
            last_gain);
  }
};

struct State {
  EffortAllocation allocation;
  Pool pool;
  std::vector<Search> searches;
  /// The strategies that have had their turn at the first of the given starts.
  std::uint64_t started = 0;
  std::size_t next_start = 0;
  std::uint64_t rounds = 0;
  int labels = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(allocation, pool, searches, started, next_start, rounds, labels);
  }
};

class Portfolio final : public Planner {
 public:
  Portfolio(const Layout& layout, const PlanOptions& options)
      : m_(layout.size()),
        options_(options),
        state_{.allocation = EffortAllocation(layout, options.generic)} {}

  std::vector<Episode> plan(std::int64_t available) override {
    random_ = Random(derive_seed(options_.seed, state_.rounds));
    round_.clear();
    available_ = available;
    closing_ =
        static_cast<double>(available) < closing_part * static_cast<double>(options_.evaluations);
    plan_given_starts();
    const auto given = std::ssize(round_);
    if (has_room()) plan_strategies();
    // Longest first, so that no worker is left with a long one at the end.
    std::stable_sort(round_.begin() + given, round_.end(),
                     [](const Episode& a, const Episode& b) { return a.budget > b.budget; });
    ++state_.rounds;
    return std::move(round_);
  }

  void absorb(std::span<const Episode> round, std::span<const EpisodeResult> results) override {
    const double record = state_.pool.empty() ? no_value : state_.pool.best().value;
    for (std::size_t k = 0; k < round.size(); ++k) {
      const auto search = std::find_if(state_.searches.begin(), state_.searches.end(),
                                       [&](const Search& s) { return s.label == round[k].label; });
      if (search == state_.searches.end()) continue;
      // An episode evaluates its start, so it ends lower only if that value has not held.
      if (!results[k].faulted && round[k].memory.empty() && results[k].value < search->value) {
        state_.pool.retract(search->family, search->value);
        state_.allocation.retract(search->value);
      }
      state_.allocation.update(search->strategy, round[k], results[k], record);
      state_.pool.offer(search->family, results[k].value, results[k].best);
      advance(*search, results[k]);
      if (!goes_on(*search, results[k])) state_.searches.erase(search);
    }
  }

  std::string save() const override { return to_bytes(state_); }
  void restore(const std::string& state) override { state_ = from_bytes<State>(state); }

 private:
  bool has_room() const { return available_ > 0 && std::ssize(round_) < options_.round_size; }

  /// Every given start gets a short climb before much else happens, and random testing its turn.
  void plan_given_starts() {
    const auto plan_next = [&] {
      const auto waiting = static_cast<std::int64_t>(options_.starts.size() - state_.next_start);
      Search& search = add_search(climbing_strategy);
      search.origin = given_origin(state_.next_start);
      search.x = options_.starts[state_.next_start++];
      state_.started |= 1U << climbing_strategy;
      launch(search, std::min<std::int64_t>(available_ / (4 * waiting), waiting > 8 ? 9 : 33));
    };
    if (state_.next_start == 0 && !options_.starts.empty() && has_room()) plan_next();
    if ((state_.started >> baseline_strategy & 1) == 0 && has_room()) {
      launch(begin_search(baseline_strategy), std::min<std::int64_t>(available_ / 4, 65));
    }
    while (state_.next_start < options_.starts.size() && has_room()) plan_next();
  }

  /// The effort of an average episode. It starts small, since the target may be slow, and a round
  /// is an ever smaller part of the search so far. It shrinks again as the budget runs out.
  double slice() const {
    const double past = state_.allocation.spent() / options_.round_size;
    const double grown =
        std::min({first_slice + past / 4, 40 * std::sqrt(past + 2), largest_slice});
    const double left = static_cast<double>(available_) / options_.round_size;
    const double tapered = std::min(grown, std::max({left / 2, grown / 4, first_slice}));
    return std::max(tapered, state_.allocation.least_slice());
  }

  void plan_strategies() {
    const double slice = this->slice();
    state_.allocation.allocate(slice * options_.round_size, closing_);
    const std::int64_t most = std::max<std::int64_t>(available_ / 3, first_slice);
    while (has_room()) {
      int chosen = -1;
      for (int k = 0; k < std::ssize(strategies()); ++k) {
        if (!is_ready(k, slice)) continue;
        if (chosen < 0 || state_.allocation[k].credit > state_.allocation[chosen].credit)
          chosen = k;
      }
      if (chosen < 0) break;
      const EffortAllocation::StrategyState& share = state_.allocation[chosen];
      const double effort = std::max(std::min(share.credit, most_slices * slice),
                                     state_.allocation.least_effort(chosen));
      const auto budget = static_cast<std::int64_t>(effort / share.cost);
      Search* const resting = find_search(chosen, false);
      launch(resting != nullptr ? *resting : begin_search(chosen), std::min(budget, most));
    }
    // An empty round would leave the workers idle, and two would end the search.
    while (has_room() && round_.size() < 2) {
      launch(begin_search(climbing_strategy), std::min(static_cast<std::int64_t>(slice), most));
    }
  }

  bool is_ready(int k, double slice) {
    const Strategy& strategy = strategies()[k];
    const EffortAllocation::StrategyState& share = state_.allocation[k];
    if (strategy.source == Source::pool && state_.pool.empty()) return false;
    if (!share.enabled || share.credit < std::max(state_.allocation.least_effort(k), slice / 3)) {
      return false;
    }
    // One long search is worth more than two short ones, so a strategy saves up while it can.
    const bool busy = strategy.continues && !strategy.polishes() && find_search(k, true) &&
                      !find_search(k, false);
    return !busy || share.credit >= most_slices * slice;
  }

  /// The strategy's best search among those that are running, or those that are not.
  Search* find_search(int strategy, bool running) {
    Search* found = nullptr;
    for (Search& search : state_.searches) {
      if (search.strategy != strategy || search.running != running) continue;
      if (found == nullptr || search.value > found->value) found = &search;
    }
    return found;
  }

  Search& add_search(int strategy) {
    state_.labels = state_.labels % (1 << 30) + 1;
    state_.searches.push_back(
        {.label = state_.labels, .strategy = strategy, .family = state_.labels});
    return state_.searches.back();
  }

  Search& begin_search(int k) {
    const Strategy& strategy = strategies()[k];
    Search& search = add_search(k);
    const bool first = (state_.started >> k & 1) == 0;
    state_.started |= std::uint64_t{1} << k;
    if (strategy.source == Source::pool) {
      const Pool::Member& member = closing_ ? state_.pool.best() : state_.pool.draw(random_);
      search.origin = pool_origin;
      search.family = member.family;
      search.x = member.x;
      search.value = member.value;
      search.step = draw_step(random_);
    } else if (first && strategy.continues && !strategy.polishes() && !options_.starts.empty()) {
      search.origin = given_origin(0);
      search.x = options_.starts.front();
    } else {
      search.origin =
          name_of(strategy.start_kind ? *strategy.start_kind : draw_start_kind(random_));
    }
    return search;
  }

  void launch(Search& search, std::int64_t budget) {
    const Strategy& strategy = strategies()[search.strategy];
    Episode episode{.start = search.x,
                    .origin = search.origin,
                    .seed = random_.bits(),
                    .budget = std::clamp<std::int64_t>(budget, 1, available_),
                    .tuning = options_.tuning,
                    .step = search.step,
                    .memory = std::move(search.memory),
                    .remember = strategy.continues,
                    .repeat = true,
                    .label = search.label};
    for (const Maximizer optimizer : strategy.chain) {
      if (optimizer != nullptr) episode.chain.emplace_back(name_of(optimizer));
    }
    search.memory.clear();
    search.running = true;
    available_ -= episode.budget;
    state_.allocation.reserve(search.strategy, episode.budget);
    round_.push_back(std::move(episode));
  }

  static void advance(Search& search, const EpisodeResult& result) {
    search.running = false;
    search.memory = result.memory;
    search.evaluations += result.evaluations;
    if (relative_gain(search.value, result.value) > 0.01) search.last_gain = search.evaluations;
    if (result.value == no_value || result.value < search.value) return;
    search.value = result.value;
    search.x = result.best;
  }

  bool goes_on(const Search& search, const EpisodeResult& result) const {
    const Strategy& strategy = strategies()[search.strategy];
    if (!strategy.continues || result.faulted || result.stages.empty()) return false;
    if (result.stages.back().converged || search.x.empty()) return false;
    // What remembers and starts afresh sees to its own restarts.
    if (strategy.source == Source::fresh && !search.memory.empty()) return true;
    if (strategy.source == Source::pool && state_.pool.rank(search.family) > 3) return false;
    const std::int64_t patience = (search.memory.empty() ? 10 : 100) * (m_ + 4LL);
    return search.evaluations - search.last_gain < patience + search.last_gain / 4;
  }

  int m_;
  PlanOptions options_;
  State state_;

  // The round that is being planned.
  Random random_{0};
  std::vector<Episode> round_;
  std::int64_t available_ = 0;
  bool closing_ = false;
};

}  // namespace

std::unique_ptr<Planner> make_portfolio(const Layout& layout, const PlanOptions& options) {
  return std::make_unique<Portfolio>(layout, options);
}

}  // namespace worstcase
