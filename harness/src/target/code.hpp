// Finds out which files a target's code came from.
#pragma once

#include <string>
#include <vector>

#include "model/description.hpp"

namespace worstcase {

/// XXH64, in hexadecimal. Libraries are too large for `digest`.
std::string hash_of(std::string_view bytes);

/// To be made in a worker before it loads the target.
class CodeTracker {
 public:
  CodeTracker();

  /// What the target has loaded so far. `program` is the running process of an `exec`, or 0.
  Code code_of(const TargetSpec& spec, const Description& target, int program) const;

 private:
  std::vector<std::string> inherited_;
};

}  // namespace worstcase
