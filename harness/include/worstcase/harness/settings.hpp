// The options of a hunt by name, as the command line and suite files give them.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <worstcase/hunt.hpp>

namespace worstcase {

/// What an option bears on, from the narrowest to the widest. A command takes all up to one.
enum class Scope { code, limits, target, point, search };

struct Setting {
  std::string_view name;  ///< As on the command line, "--evals".
  std::string_view
      value;  ///< What its value is called; empty for a flag, which takes true or false.
  std::string_view help;
  Scope scope;
  bool repeats;
  /// Throws InputError, naming the option by `label`, for a bad value.
  void (*apply)(HuntOptions& options, std::string_view label, const std::string& value);
};

std::span<const Setting> hunt_settings();

}  // namespace worstcase
