#include "target/plugins.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

#include <worstcase/formats/spelling.hpp>

#include "target/plugin_library.hpp"

// Defined by any source of this program that includes plugin.hpp.
#pragma weak worstcase_plugin

namespace worstcase {
namespace {

const wc_plugin& open_plugin(const std::string& file) {
  void* const library = load_plugin_library(file).handle;
  const auto entry = reinterpret_cast<const wc_plugin* (*)()>(::dlsym(library, "worstcase_plugin"));
  const wc_plugin* plugin = entry != nullptr ? entry() : nullptr;
  if (plugin == nullptr || plugin->abi_version == 0) {
    throw InputError(
        fmt::format("{} is not a worstcase plugin: it exports no worstcase_plugin()", file));
  }
  if (plugin->abi_version > WC_ABI_VERSION) {
    throw InputError(fmt::format(
        "the plugin {} was built for ABI version {}, which is newer than this program's {}", file,
        plugin->abi_version, WC_ABI_VERSION));
  }
  if (plugin->target_count == 0) {
    throw InputError(fmt::format("the plugin {} declares no target", file));
  }
  return *plugin;
}

void add_targets(std::vector<AvailableTarget>& targets, const wc_plugin& plugin,
                 const std::string& file) {
  const auto place = [](const std::string& holder) {
    return holder.empty() ? "this program" : holder;
  };
  for (const wc_target& target : std::span(plugin.targets, plugin.target_count)) {
    if (target.name == nullptr || *target.name == '\0' || target.define == nullptr) {
      throw InputError(fmt::format("a target in {} has no name or no definition", place(file)));
    }
    for (const AvailableTarget& other : targets) {
      if (other.name != target.name) continue;
      throw InputError(fmt::format("duplicate target name '{}': it is declared in {} and in {}",
                                   other.name, place(other.plugin), place(file)));
    }
    targets.push_back({target.name, target.define, file, plugin.compiler ? plugin.compiler : ""});
  }
}

}  // namespace

std::vector<AvailableTarget> available_targets(const std::vector<std::string>& plugins) {
  std::vector<AvailableTarget> targets;
  if (&worstcase_plugin != nullptr) add_targets(targets, *worstcase_plugin(), "");
  std::vector<const wc_plugin*> opened;
  for (const std::string& file : plugins) {
    const wc_plugin& plugin = open_plugin(file);
    if (std::count(opened.begin(), opened.end(), &plugin) == 0) add_targets(targets, plugin, file);
    opened.push_back(&plugin);
  }
  return targets;
}

AvailableTarget find_target(const TargetSpec& spec) {
  std::vector<std::string> names;
  for (AvailableTarget& target : available_targets(spec.plugins)) {
    if (target.name == spec.name) return std::move(target);
    names.push_back(target.name);
  }
  std::sort(names.begin(), names.end());
  if (spec.name.empty()) {
    throw InputError(fmt::format("name a target; choose from: {}", fmt::join(names, ", ")));
  }
  const std::string_view hint = spec.plugins.empty() ? " (a target of yours needs --plugin)" : "";
  throw InputError(fmt::format("{}{}", unknown_name("target", spec.name, names), hint));
}

}  // namespace worstcase
