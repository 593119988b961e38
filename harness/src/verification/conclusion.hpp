// Turns what a search found into a report that can be believed.
#pragma once

#include <worstcase/harness/question.hpp>

#include "search/search.hpp"

namespace worstcase {

/// Verifies the best candidate that holds, and replays each failure in a fresh worker. Candidates
/// that do not hold are removed from the tally.
Report conclude(const Question& question, SearchResult& result);

}  // namespace worstcase
