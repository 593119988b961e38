// Matrices from the files that people keep them in.
#pragma once

#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

/// The arrays in a file's bytes, whose format is told by content. Names are empty where the format
/// has none. Throws InputError naming `source`, the line and the cause.
Arrays parse_matrix_file(std::string_view bytes, std::string_view source);

}  // namespace worstcase
