// Finds targets: those linked into this program, and those of plugins. For workers only.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/hunt.hpp>

namespace worstcase {

struct AvailableTarget {
  std::string name;
  std::function<void(wc_host*)> define;
  std::string plugin;  ///< Empty if it is linked in.
  std::string compiler;
};

/// Throws InputError for a plugin that is missing, foreign or too new, or a name declared twice.
std::vector<AvailableTarget> available_targets(const std::vector<std::string>& plugins);

/// The one that the spec names. Throws InputError if there is none.
AvailableTarget find_target(const TargetSpec& spec);

}  // namespace worstcase
