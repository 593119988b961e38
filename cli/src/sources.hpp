// Keeps every command from writing over what the user gave it to work on.
#pragma once

#include <string>

#include "command.hpp"
#include "overwriting.hpp"

namespace worstcase::cli {

/// Throws InputError if an output is also a plugin, a start or a linear system. A report may be
/// replaced by the one that goes on from it.
inline void protect_sources(const Arguments& arguments) {
  for (const char* output : {"--out", "--html", "--svg"}) {
    const std::string file = arguments.get(output).value_or("");
    for (const char* input : {"--plugin", "A_FILE", "B_FILE"}) {
      for (const std::string& source : arguments.all(input)) require_other_file(file, source);
    }
    for (const std::string& start : arguments.all("--start")) {
      if (start.ends_with(".json")) continue;
      require_other_file(file, start);
      require_other_file(file, start.substr(start.find('=') + 1));
    }
  }
}

}  // namespace worstcase::cli
