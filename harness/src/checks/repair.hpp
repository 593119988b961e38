// Turns a list of candidates into the best one that holds. Runs inside a worker.
#pragma once

#include <cstdint>
#include <vector>

#include "model/job.hpp"
#include "target/loaded_target.hpp"

namespace worstcase {

/// What a check leaves of some candidates.
struct CheckedCandidates {
  std::vector<Candidate> candidates;  ///< The best first.
  Refutations refutations;
  std::int64_t evaluations = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(candidates, refutations, evaluations);
  }
};

/// Verifies the candidates above `floor`, the best first, until one holds. Those that do not are
/// replaced by a neighbour that does, or else dropped. Runs inside a worker.
CheckedCandidates keep_what_holds(LoadedTarget& target, std::vector<Candidate> candidates,
                                  double floor, double threshold);

}  // namespace worstcase
