// Text as people save it.
#pragma once

#include <string>
#include <string_view>

namespace worstcase {

/// A file's bytes as UTF-8 with \n line ends and no byte-order mark, whether they were saved as
/// UTF-8, UTF-16 or Windows-1252. Throws InputError, naming `source`, if they are not text.
std::string decode_text(std::string_view bytes, std::string_view source);

}  // namespace worstcase
