// Time, for limits and budgets.
#pragma once

#include <chrono>

namespace worstcase {

/// Seconds on a clock that never goes back.
inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace worstcase
