// Makes a problem from the options of a hunt, or from a report.
#pragma once

#include <string>
#include <vector>

#include "model/problem.hpp"

namespace worstcase {

/// Uses the options' target, limits, threshold, starts and seed. Throws InputError for a start that
/// is unknown, unreadable, of the wrong shape or outside the limits.
Problem make_problem(const HuntOptions& options);

/// The target with some of its parameters changed, as a shrunk input has them.
TargetSummary with_parameters(TargetSummary target,
                              const std::vector<std::pair<std::string, ParameterValue>>& changed);

/// The problem of a report, with no start. `given` holds the plugins or the command; see spec_of.
Problem make_problem(const Report& report, const TargetSpec& given, const Limits& limits);

}  // namespace worstcase
