// What the name of an output stands for, and a spare place for one. files.hpp writes to a name.
#pragma once

#include <filesystem>

namespace worstcase {

/// Whether writing adds to what is there instead of replacing it: for a device, a pipe, an open
/// descriptor such as /dev/stdout, or the file to which standard output or error is appended.
bool is_stream(const std::filesystem::path& file);

/// Writes a new file in $TMPDIR whose name begins with `stem`, and returns its path. Throws
/// JobError, and then leaves no file.
std::string write_temporary(std::string_view stem, std::string_view bytes);

}  // namespace worstcase
