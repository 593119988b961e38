// Messages for names that were mistyped.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace worstcase {

/// "unknown KIND 'NAME'", with the nearest known name if one is near, or else all of them.
std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string> known);

/// A word as a POSIX shell needs it written to take it literally.
std::string shell_word(std::string_view word);

}  // namespace worstcase
