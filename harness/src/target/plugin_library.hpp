// Loads a plugin so that it binds as it would in a program of its own. For workers only.
#pragma once

#include <string>
#include <vector>

#include "system/dependencies.hpp"

namespace worstcase {

struct PluginLibrary {
  void* handle = nullptr;  ///< For dlsym.
  /// The libraries that it was linked to, and those that supply what it was not linked to.
  std::vector<Dependency> dependencies;
  std::vector<std::string> warnings;
};

/// A file is loaded once, and for good. Throws InputError if it cannot be.
const PluginLibrary& load_plugin_library(const std::string& file);

}  // namespace worstcase
