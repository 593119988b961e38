// A guard for commands that both read and write files.
#pragma once

#include <filesystem>
#include <string>

#include <worstcase/error.hpp>

namespace worstcase::cli {

/// Throws InputError if writing `output` would replace the file `input`.
inline void require_other_file(const std::string& output, const std::string& input) {
  std::error_code ignored;
  if (!std::filesystem::equivalent(output, input, ignored)) return;
  throw InputError("writing " + output + " would replace a file that is being read");
}

}  // namespace worstcase::cli
