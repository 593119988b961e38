// The options of a hunt by name, as the command line and suite files give them.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include <worstcase/hunt.hpp>
#include <worstcase/reports/environment.hpp>

namespace worstcase {

/// What an option bears on, from the narrowest to the widest. A command takes all up to one.
enum class Scope { code, limits, target, point, search };

struct Setting {
  std::string_view name;  ///< As on the command line, "--evals".
  /// What its value is called; empty for a flag, which takes true or false.
  std::string_view value;
  std::string_view help;
  Scope scope;
  bool repeats = false;
  /// Throws InputError, naming the option by `label`, for a bad value.
  std::function<void(HuntOptions&, std::string_view label, const std::string& value)> apply;
  /// Its value in words, which must be the same for a search to be resumed; empty if it need not.
  std::function<std::string(const HuntOptions&)> show;
  /// Throws InputError, naming the field, for a value that makes no sense; may be empty.
  std::function<void(const HuntOptions&)> check;
};

std::span<const Setting> hunt_settings();

/// Runs every setting's check.
void check_options(const HuntOptions& options);

/// The settings that the course of a search depends on, with their values.
NamedTexts fixed_settings(const HuntOptions& options);

}  // namespace worstcase
