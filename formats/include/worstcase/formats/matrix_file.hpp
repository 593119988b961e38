// Matrices from the files that people keep them in.
#pragma once

#include <cstddef>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

/// No array, and no file's arrays together, may have more entries: 4096 x 4096, zeros included.
inline constexpr std::size_t most_entries = std::size_t{1} << 24;

/// The arrays in a file's bytes, whose format is told by content: at least one, none empty, and
/// every entry finite. Names are empty where the format has none, and a format without ranks gives
/// a vector as a matrix of one row or column. Throws InputError naming `source`, the line and the
/// cause.
Arrays parse_matrix_file(std::string_view bytes, std::string_view source);

}  // namespace worstcase
