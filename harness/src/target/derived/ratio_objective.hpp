// The objective ratio:OBJECTIVE:KEY=VALUE, with which section 4 of Higham's "Optimization by direct
// search in matrix computations" sets one algorithm against another.
#pragma once

#include "target/loaded_target.hpp"

namespace worstcase {

/// The spec with a parameter set or, if `key` is "objective", with another objective.
TargetSpec variant_of(TargetSpec spec, const std::string& key, const std::string& value);

/// The name of the ratio of `objective` to the same in a variant.
std::string ratio_name(const std::string& objective, const std::string& key,
                       const std::string& value);

/// Throws InputError unless the two take the same inputs, within the same limits.
void require_same_inputs(const Description& one, const Description& other, const std::string& key);

/// Null unless the spec names such an objective.
std::unique_ptr<LoadedTarget> ratio_objective(const TargetSpec& spec, Watch& watch);

}  // namespace worstcase
