// A command as a target.
#pragma once

#include "model/watch.hpp"
#include "target/plugins.hpp"

namespace worstcase {

inline bool is_exec(const TargetSpec& spec) {
  return !spec.exec.empty() || !spec.exec_inputs.empty();
}

/// The target that `spec.exec` and `spec.exec_inputs` make. The command is not run until the first
/// evaluation. Throws InputError for a bad `--input`.
AvailableTarget exec_target(const TargetSpec& spec, Watch& watch);

}  // namespace worstcase
