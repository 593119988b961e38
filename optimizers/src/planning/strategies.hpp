// The strategies of the portfolio.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "optimizer.hpp"
#include "starts/starts.hpp"

namespace worstcase {

/// Where a strategy starts: at a new point, or at a member of the pool.
enum class Source { fresh, pool };

/// An episode of fewer than `fixed + per_variable * m` evaluations would be wasted.
struct LeastBudget {
  int fixed = 0;
  int per_variable = 0;
};

struct Strategy {
  /// One optimizer, or two.
  std::array<Maximizer, 2> chain;
  Source source;
  /// The kind of its fresh starts; any, if there is none.
  std::optional<StartKind> start_kind;
  /// Its share of the effort, against the others', while nothing is known.
  double weight;
  LeastBudget least_budget;
  /// An unfinished search goes on in later episodes, from its memory or else its best point.
  bool continues = false;

  /// It solves smooth pieces: it needs a generic function, and each of its evaluations costs as
  /// much as hundreds of others. Such strategies have a share of their own, which their weights
  /// split.
  bool polishes() const { return chain[0] == branch_polish; }
  /// It makes a direct search from starts of its own.
  bool explores() const { return source == Source::fresh && !polishes(); }
};

std::span<const Strategy> strategies();

// The places in strategies() of those that have a part of their own.
inline constexpr int baseline_strategy = 0;  ///< Random testing.
inline constexpr int climbing_strategy = 1;  ///< It works with any budget and any start.
inline constexpr int sampling_strategy = 2;  ///< It tries inputs of every kind.

}  // namespace worstcase
