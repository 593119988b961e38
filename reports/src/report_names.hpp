// The names of a report's enumerators, in their order.
#pragma once

#include <array>
#include <string_view>

namespace worstcase {

inline constexpr std::array<std::string_view, 7> stop_names{
    "converged", "evaluations", "time", "stop_at", "first_finding", "interrupted", "evaluated"};
inline constexpr std::array<std::string_view, 4> status_names{"proved", "confirmed", "replayed",
                                                              "unstable"};
inline constexpr std::array<std::string_view, 7> finding_names{
    "threshold", "non_finite", "exception", "crash", "hang", "exit", "memory"};
inline constexpr std::array<std::string_view, 4> precision_names{"double", "single", "half",
                                                                 "bfloat16"};

}  // namespace worstcase
