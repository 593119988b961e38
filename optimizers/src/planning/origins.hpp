// What a report calls the origin of a start that was not drawn.
#pragma once

#include <cstddef>
#include <string_view>

namespace worstcase {

inline constexpr std::string_view pool_origin = "pool";

/// For the point at this place in PlanOptions::starts.
constexpr std::string_view given_origin(std::size_t index) {
  return index == 0 ? "start" : "corpus";
}

}  // namespace worstcase
