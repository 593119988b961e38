// What the name of an output stands for. files.hpp writes to it.
#pragma once

#include <filesystem>

namespace worstcase {

/// Whether writing adds to what is there instead of replacing it: for a device, a pipe, an open
/// descriptor such as /dev/stdout, or the file to which standard output or error is appended.
bool is_stream(const std::filesystem::path& file);

}  // namespace worstcase
