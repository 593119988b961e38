// The objectives noise[:NAME] and relative-noise[:NAME], where NAME is an objective or an output.
#pragma once

#include "target/loaded_target.hpp"

namespace worstcase {

/// Whose noise an objective's name asks for.
struct NoiseQuestion {
  bool relative = false;
  std::string objective;  ///< Empty for the target's first.
  std::string output;     ///< Empty for the objective itself.
};

/// Nothing if `name` is no such name, or is one of the target's own objectives.
std::optional<NoiseQuestion> noise_question(const Description& target, const std::string& name);

/// Null unless the spec names such an objective.
std::unique_ptr<LoadedTarget> noise_objective(const TargetSpec& spec, Watch& watch);

/// The numbers of the named output. Throws InputError if the target did not record it.
std::vector<double> output_of(const Arrays& outputs, const std::string& name);

}  // namespace worstcase
