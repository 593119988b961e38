// The outer structure of MATLAB's files. matio trusts the sizes in a file and ignores its
// checksums, so it is given only what has been checked here.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace worstcase {

/// A version 5 file with only its numeric matrices, uncompressed; a file of version 4 or 7.3 as it
/// is. Adds to `left_out` as in MatrixFile. Throws InputError if the file is short or damaged.
std::string checked_mat(std::string_view bytes, std::string_view source,
                        std::map<std::string, std::string>& left_out);

[[noreturn]] void refuse_damaged_mat(std::string_view source, std::string_view detail = "");

}  // namespace worstcase
