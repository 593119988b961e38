// Turns a finding into one that a person can learn from.
#pragma once

#include <cstdint>

#include "hunt/make_problem.hpp"

namespace worstcase {

struct ShrinkOptions {
  /// The part of the value that must remain. A value above the threshold also stays above it.
  double keep = 0.5;
  /// For each input. An evaluation that kills its worker counts as many, and a hang as more.
  std::int64_t evaluations = 4000;
  double seconds = 3;  ///< For each input, in case the target is slow.
};

/// Fills in `shrunk` for each finding that can be made simpler, and verifies it.
void add_shrunk_inputs(const Problem& problem, const ShrinkOptions& options, Report& report);

/// A report whose own findings, or else its worst input, are the simpler ones. One with several
/// findings keeps its n.
Report shrink(const Problem& problem, const ShrinkOptions& options, Report report);

}  // namespace worstcase
