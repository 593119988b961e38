// The planner for a chain that the user names.
#include <worstcase/optimizers/planner.hpp>

#include <algorithm>

#include <worstcase/error.hpp>
#include <worstcase/numerics/bytes.hpp>
#include <worstcase/numerics/random.hpp>

#include "optimizer.hpp"
#include "planning/origins.hpp"
#include "planning/portfolio.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

/// A chain that never converges is restarted after this many evaluations.
constexpr std::int64_t longest_restart = 1 << 21;

class ChainPlanner final : public Planner {
 public:
  ChainPlanner(const Layout& layout, const PlanOptions& options) : options_(options) {
    state_.allowance = std::min<std::int64_t>(2000 + 500LL * layout.size(), longest_restart);
  }

  std::vector<Episode> plan(std::int64_t available) override {
    std::vector<Episode> round;
    while (available > 0 && std::ssize(round) < options_.round_size) {
      const std::int64_t budget = std::min(next_budget(available), available);
      if (budget == 0) break;
      round.push_back(next_episode(budget));
      available -= budget;
    }
    return round;
  }

  void absorb(std::span<const Episode> round, std::span<const EpisodeResult> results) override {
    for (std::size_t k = 0; k < round.size(); ++k) {
      --state_.running;
      state_.spent += results[k].evaluations;
      if (results[k].faulted) {
        ++state_.owed;
      } else if (results[k].evaluations >= state_.allowance && !converged(results[k])) {
        state_.allowance = std::min(2 * state_.allowance, longest_restart);
      }
    }
  }

  std::string save() const override { return to_bytes(state_); }
  void restore(const std::string& state) override { state_ = from_bytes<State>(state); }

 private:
  struct State {
    std::int64_t planned = 0;
    std::int64_t running = 0;
    /// Chains that a fault cut short, and that have not been started again.
    std::int64_t owed = 0;
    /// The budget of a restart, which grows until the chain has room to converge.
    std::int64_t allowance = 0;
    std::int64_t spent = 0;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(planned, running, owed, allowance, spent);
    }
  };

  bool converged(const EpisodeResult& result) const {
    return result.stages.size() == options_.chain.size() && result.stages.back().converged;
  }

  /// The budget of the next episode, or 0 if there should be none yet.
  std::int64_t next_budget(std::int64_t available) const {
    if (options_.restarts) {
      // What running episodes leave over will come back, and make a better budget than a scrap.
      if (available < state_.allowance && state_.running > 0) return 0;
      // In a long search an episode holds many restarts, so that its messages cost next to nothing.
      const std::int64_t share = std::min(state_.spent, available) / (4 * options_.round_size);
      return std::max(state_.allowance, std::min(share, longest_restart / 8));
    }
    const std::int64_t starts = std::max<std::int64_t>(std::ssize(options_.starts), 1);
    const std::int64_t waiting = std::max<std::int64_t>(starts - state_.planned, 0) + state_.owed;
    return waiting == 0 ? 0 : std::max<std::int64_t>(available / waiting, 1);
  }

  Episode next_episode(std::int64_t budget) {
    const std::int64_t index = state_.planned++;
    Episode episode{.chain = options_.chain,
                    .seed = derive_seed(options_.seed, index),
                    .budget = budget,
                    .tuning = options_.tuning};
    episode.repeat = options_.restarts && budget > state_.allowance;
    ++state_.running;
    if (index < std::ssize(options_.starts)) {
      episode.start = options_.starts[index];
      episode.origin = given_origin(index);
    } else {
      episode.origin = name_of(index % 2 == 0 ? StartKind::random : StartKind::varied);
      state_.owed = std::max<std::int64_t>(state_.owed - 1, 0);
    }
    return episode;
  }

  PlanOptions options_;
  State state_;
};

}  // namespace

std::unique_ptr<Planner> make_planner(const Layout& layout, const PlanOptions& options) {
  if (options.chain.empty()) return make_portfolio(layout, options);
  const auto& chain = options.chain;
  if (!options.generic && std::count(chain.begin(), chain.end(), name_of(branch_polish)) > 0) {
    throw InputError(
        "branch-polish needs an objective whose algorithm is written over a generic scalar, and "
        "double precision");
  }
  return std::make_unique<ChainPlanner>(layout, options);
}

}  // namespace worstcase
