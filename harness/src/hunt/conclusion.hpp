// Turns what a search found into a report that can be believed.
#pragma once

#include "hunt/make_problem.hpp"
#include "search/supervisor.hpp"

namespace worstcase {

/// Verifies the best candidate that holds, and replays each failure in a fresh worker. Candidates
/// that do not hold are removed from the tally.
Report conclude(const Problem& problem, SearchResult& result);

}  // namespace worstcase
