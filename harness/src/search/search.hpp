// The supervisor's loop: plans rounds, hands out their episodes, and merges them in order.
#pragma once

#include <worstcase/harness/executor.hpp>
#include <worstcase/harness/question.hpp>

#include "search/tally.hpp"

namespace worstcase {

struct SearchResult {
  Tally tally;
  Stop stop = Stop::converged;
  double seconds = 0;
};

/// The optimizers of `--optimizer`; none for `auto`. Throws InputError for an unknown one.
std::vector<std::string> parse_chain(const std::string& text);

SearchResult search(const Question& question, const HuntOptions& options, Executor& executor);

}  // namespace worstcase
