// A target behind the C ABI of plugin.h, as plugins, linked targets and programs all are. Every
// call into one passes through here.
#pragma once

#include "target/loaded_target.hpp"

namespace worstcase {

std::unique_ptr<LoadedTarget> load_abi_target(const TargetSpec& spec, Watch& watch);

/// What the target declares, whether or not it has the objective that the spec names.
Description declarations_of(const TargetSpec& spec, Watch& watch);

}  // namespace worstcase
