// A command's words as its arguments. The one place that knows CLI11.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.hpp"

namespace worstcase::cli {

/// Returns nothing if it has printed the command's help. Throws InputError for bad usage.
std::optional<Arguments> parse(const Command& command, std::vector<std::string> words);

}  // namespace worstcase::cli
