// Bytes that are meant to be UTF-8, and may not be.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace worstcase {

inline constexpr std::string_view replacement_character = "\uFFFD";

/// The bytes in the first character of a text, or 0 if it does not begin with one of UTF-8.
std::size_t character_length(std::string_view text);

/// As decode_text, but with no guess at a code page: a byte that is no part of a Unicode character
/// becomes the replacement character.
std::string decode_unicode(std::string_view bytes, std::string_view source);

}  // namespace worstcase
