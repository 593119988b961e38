// A target made ready to search: described, sized to its starts, and with those resolved.
#pragma once

#include <string>
#include <vector>

#include <worstcase/harness/description.hpp>

namespace worstcase {

struct Question {
  TargetSpec spec;  ///< With n set, if a start's size decided it.
  Limits limits;
  Description target;  ///< With the user's threshold, if there is one.
  Layout layout;
  std::vector<double> start;  ///< Its entries.
  /// A search keeps a sample of the inputs whose values are above this, which is not negative.
  double sample_above = HUGE_VAL;
};

/// Uses the options' target, limits, threshold, starts and seed. Throws InputError for a start that
/// is unknown, unreadable, of the wrong shape or outside the limits.
Question pose(const HuntOptions& options);

/// The target with some of its parameters changed, as a shrunk input has them.
TargetSummary with_parameters(TargetSummary target,
                              const std::vector<std::pair<std::string, ParameterValue>>& changed);

/// The question of a report, with no start. `given` holds the plugins or the command; see spec_of.
Question pose(const Report& report, const TargetSpec& given, const Limits& limits);

}  // namespace worstcase
