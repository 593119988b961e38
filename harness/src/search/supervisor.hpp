// The supervisor's loop: plans rounds, hands out their episodes, and merges them in order.
#pragma once

#include "model/budget.hpp"
#include "model/problem.hpp"
#include "search/checkpoint.hpp"
#include "search/executor.hpp"
#include "search/tally.hpp"

namespace worstcase {

struct SearchResult {
  Tally tally;
  Stop stop = Stop::converged;
  double seconds = 0;
};

/// With a checkpoint, the search goes on from it if it holds a state, and keeps it up to date.
SearchResult search(const Problem& problem, const HuntOptions& options, Executor& executor,
                    Checkpoint* checkpoint = nullptr);

}  // namespace worstcase
