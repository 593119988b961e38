// Text as people save it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace worstcase {

/// A file's bytes as UTF-8 with \n line ends and no byte-order mark, whether they were saved as
/// UTF-8, UTF-16, UTF-32 or Windows-1252. Throws InputError, naming `source`, if they are not text.
std::string decode_text(std::string_view bytes, std::string_view source);

/// Without the white space at either end, no-break and zero-width spaces included.
std::string_view trimmed(std::string_view text);

/// With its ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// A user's text fit for a message: in quotes, cut short, and with odd bytes escaped.
std::string excerpt(std::string_view text);

/// Throws InputError("SOURCE, line LINE: CAUSE"), or "SOURCE: CAUSE" if the line is 0.
[[noreturn]] void refuse_at(std::string_view source, std::size_t line, std::string_view cause);

}  // namespace worstcase
