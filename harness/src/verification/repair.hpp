// Turns a list of candidates into the best one that holds. Runs inside a worker.
#pragma once

#include <cstdint>
#include <vector>

#include <worstcase/harness/executor.hpp>

namespace worstcase {

/// Judges the candidates above `floor`, the best first, until one holds. That one is marked and
/// comes first; those that failed are dropped, unless a neighbour of the best can stand in for it.
void keep_what_holds(LoadedTarget& target, double floor, double threshold, JobResult& outcome);

}  // namespace worstcase
