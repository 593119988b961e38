// The supervisor's loop: plans rounds, hands out their episodes, and merges them in order.
#pragma once

#include <worstcase/harness/checkpoint.hpp>
#include <worstcase/harness/executor.hpp>
#include <worstcase/harness/question.hpp>

#include "search/tally.hpp"

namespace worstcase {

struct SearchResult {
  Tally tally;
  Stop stop = Stop::converged;
  double seconds = 0;
};

struct Budget {
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
};

/// The options' budget, or the default one if they give none.
Budget budget_of(const HuntOptions& options);

/// A derived seed that a reader of JSON who has only doubles still gets right.
std::uint64_t short_seed(std::uint64_t seed, std::uint64_t index);

/// The optimizers of `--optimizer`; none for `auto`. Throws InputError for an unknown one.
std::vector<std::string> parse_chain(const std::string& text);

/// With a checkpoint, the search goes on from it if it holds a state, and keeps it up to date.
SearchResult search(const Question& question, const HuntOptions& options, Executor& executor,
                    Checkpoint* checkpoint = nullptr);

}  // namespace worstcase
