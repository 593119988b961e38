// Each round shares some effort between the strategies, and those with most in hand get episodes.
// A search that outlasts its episode is carried on later, so rounds stay short and runs can be
// long.
#include "planning/portfolio.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/bytes.hpp>

#include "members/steps.hpp"
#include "planning/ledger.hpp"
#include "planning/pool.hpp"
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
struct Thread {
  int label = 0;
  int strategy = 0;
  int family = 0;
  bool running = false;
  std::string origin;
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
  Ledger ledger;
  Pool pool;
  std::vector<Thread> threads;
  /// The strategies that have had their turn at the first of the given starts.
  std::uint64_t started = 0;
  std::size_t next_start = 0;
  std::uint64_t rounds = 0;
  int labels = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(ledger, pool, threads, started, next_start, rounds, labels);
  }
};

class Portfolio final : public Planner {
 public:
  Portfolio(const Layout& layout, const PlanOptions& options)
      : m_(layout.size()), options_(options), state_{.ledger = Ledger(layout, options.generic)} {}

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
      const auto thread = std::find_if(state_.threads.begin(), state_.threads.end(),
                                       [&](const Thread& t) { return t.label == round[k].label; });
      if (thread == state_.threads.end()) continue;
      // An episode evaluates its start, so it ends lower only if that value has not held.
      if (!results[k].faulted && round[k].memory.empty() && results[k].value < thread->value) {
        state_.pool.retract(thread->family, thread->value);
        state_.ledger.retract(thread->value);
      }
      state_.ledger.settle(thread->strategy, round[k], results[k], record);
      state_.pool.offer(thread->family, results[k].value, results[k].best);
      advance(*thread, results[k]);
      if (!goes_on(*thread, results[k])) state_.threads.erase(thread);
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
      Thread& thread = add_thread(climbing_strategy);
      thread.origin = state_.next_start == 0 ? "start" : "corpus";
      thread.x = options_.starts[state_.next_start++];
      state_.started |= 1U << climbing_strategy;
      launch(thread, std::min<std::int64_t>(available_ / (4 * waiting), waiting > 8 ? 9 : 33));
    };
    if (state_.next_start == 0 && !options_.starts.empty() && has_room()) plan_next();
    if ((state_.started >> baseline_strategy & 1) == 0 && has_room()) {
      launch(begin_thread(baseline_strategy), std::min<std::int64_t>(available_ / 4, 65));
    }
    while (state_.next_start < options_.starts.size() && has_room()) plan_next();
  }

  /// The effort of an average episode. It starts small, since the target may be slow, and a round
  /// is an ever smaller part of the search so far. It shrinks again as the budget runs out.
  double slice() const {
    const double past = state_.ledger.spent() / options_.round_size;
    const double grown =
        std::min({first_slice + past / 4, 40 * std::sqrt(past + 2), largest_slice});
    const double left = static_cast<double>(available_) / options_.round_size;
    const double tapered = std::min(grown, std::max({left / 2, grown / 4, first_slice}));
    return std::max(tapered, state_.ledger.least_slice());
  }

  void plan_strategies() {
    const double slice = this->slice();
    state_.ledger.deposit(slice * options_.round_size, closing_);
    const std::int64_t most = std::max<std::int64_t>(available_ / 3, first_slice);
    while (has_room()) {
      int chosen = -1;
      for (int k = 0; k < std::ssize(strategies()); ++k) {
        if (!is_ready(k, slice)) continue;
        if (chosen < 0 || state_.ledger[k].balance > state_.ledger[chosen].balance) chosen = k;
      }
      if (chosen < 0) break;
      const Ledger::Account& account = state_.ledger[chosen];
      const double effort = std::max(std::min(account.balance, most_slices * slice),
                                     state_.ledger.least_effort(chosen));
      const auto budget = static_cast<std::int64_t>(effort / account.cost);
      Thread* const resting = find_thread(chosen, false);
      launch(resting != nullptr ? *resting : begin_thread(chosen), std::min(budget, most));
    }
    // An empty round would leave the workers idle, and two would end the search.
    while (has_room() && round_.size() < 2) {
      launch(begin_thread(climbing_strategy), std::min(static_cast<std::int64_t>(slice), most));
    }
  }

  bool is_ready(int k, double slice) {
    const Strategy& strategy = strategies()[k];
    const Ledger::Account& account = state_.ledger[k];
    if (strategy.source == Source::pool && state_.pool.empty()) return false;
    if (!account.open || account.balance < std::max(state_.ledger.least_effort(k), slice / 3)) {
      return false;
    }
    // One long search is worth more than two short ones, so a strategy saves up while it can.
    const bool busy =
        strategy.continues && !strategy.polishes && find_thread(k, true) && !find_thread(k, false);
    return !busy || account.balance >= most_slices * slice;
  }

  /// The strategy's best thread among those that are running, or those that are not.
  Thread* find_thread(int strategy, bool running) {
    Thread* found = nullptr;
    for (Thread& thread : state_.threads) {
      if (thread.strategy != strategy || thread.running != running) continue;
      if (found == nullptr || thread.value > found->value) found = &thread;
    }
    return found;
  }

  Thread& add_thread(int strategy) {
    state_.labels = state_.labels % (1 << 30) + 1;
    state_.threads.push_back(
        {.label = state_.labels, .strategy = strategy, .family = state_.labels});
    return state_.threads.back();
  }

  Thread& begin_thread(int k) {
    const Strategy& strategy = strategies()[k];
    Thread& thread = add_thread(k);
    const bool first = (state_.started >> k & 1) == 0;
    state_.started |= std::uint64_t{1} << k;
    if (strategy.source == Source::pool) {
      const Pool::Member& member = closing_ ? state_.pool.best() : state_.pool.draw(random_);
      thread.origin = "pool";
      thread.family = member.family;
      thread.x = member.x;
      thread.value = member.value;
      thread.step = draw_step(random_);
    } else if (first && strategy.continues && !strategy.polishes && !options_.starts.empty()) {
      thread.origin = "start";
      thread.x = options_.starts.front();
    } else {
      thread.origin = strategy.origin.empty() ? draw_origin(random_) : strategy.origin;
    }
    return thread;
  }

  void launch(Thread& thread, std::int64_t budget) {
    const Strategy& strategy = strategies()[thread.strategy];
    Episode episode{.start = thread.x,
                    .origin = thread.origin,
                    .seed = random_.bits(),
                    .budget = std::clamp<std::int64_t>(budget, 1, available_),
                    .tuning = options_.tuning,
                    .step = thread.step,
                    .memory = std::move(thread.memory),
                    .remember = strategy.continues,
                    .repeat = true,
                    .label = thread.label};
    for (const std::string_view name : strategy.chain) {
      if (!name.empty()) episode.chain.emplace_back(name);
    }
    thread.memory.clear();
    thread.running = true;
    available_ -= episode.budget;
    state_.ledger.withdraw(thread.strategy, episode.budget);
    round_.push_back(std::move(episode));
  }

  static void advance(Thread& thread, const EpisodeResult& result) {
    thread.running = false;
    thread.memory = result.memory;
    thread.evaluations += result.evaluations;
    if (relative_gain(thread.value, result.value) > 0.01) thread.last_gain = thread.evaluations;
    if (result.value == no_value || result.value < thread.value) return;
    thread.value = result.value;
    thread.x = result.best;
  }

  bool goes_on(const Thread& thread, const EpisodeResult& result) const {
    const Strategy& strategy = strategies()[thread.strategy];
    if (!strategy.continues || result.faulted || result.stages.empty()) return false;
    if (result.stages.back().converged || thread.x.empty()) return false;
    // What remembers and starts afresh sees to its own restarts.
    if (strategy.source == Source::fresh && !thread.memory.empty()) return true;
    if (strategy.source == Source::pool && state_.pool.rank(thread.family) > 3) return false;
    const std::int64_t patience = (thread.memory.empty() ? 10 : 100) * (m_ + 4LL);
    return thread.evaluations - thread.last_gain < patience + thread.last_gain / 4;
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
