// Matrices from the files that people keep them in.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

/// No array, and no file's arrays together, may have more entries: 4096 x 4096, zeros included.
inline constexpr std::size_t most_entries = std::size_t{1} << 24;

struct MatrixFile {
  /// At least one, none empty, and every entry finite. Names are empty where the format has none,
  /// and a format without ranks gives a vector as a matrix of one row or column.
  Arrays arrays;
  /// The variables that are no such arrays, by name, each with a message that says why.
  std::map<std::string, std::string> left_out;

  /// Throws InputError if that variable was left out, so that no other is taken in its place.
  void require_not_left_out(const std::string& name) const;
};

/// What is in a file's bytes, whose format is told by content. Throws InputError naming `source`,
/// the line and the cause.
MatrixFile parse_variables(std::string_view bytes, std::string_view source);

/// The arrays alone, for a reader that wants them all: a variable left out is an InputError too.
Arrays parse_matrix_file(std::string_view bytes, std::string_view source);

/// Whether an argument is numbers, or meant to be, rather than the name of a file.
bool is_typed_matrix(std::string_view text);

/// The array in such an argument, which may lack its brackets.
Arrays parse_typed_matrix(std::string_view text, std::string_view option);

}  // namespace worstcase
