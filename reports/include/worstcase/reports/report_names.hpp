// The names of a report's enumerators, in their order.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/report.hpp>

namespace worstcase {

inline constexpr std::array<std::string_view, 7> stop_names{
    "converged", "evaluations", "time", "stop_at", "first_finding", "interrupted", "evaluated"};
inline constexpr std::array<std::string_view, 4> status_names{"proved", "confirmed", "replayed",
                                                              "unstable"};
inline constexpr std::array<std::string_view, 7> finding_names{
    "threshold", "non_finite", "exception", "crash", "hang", "exit", "memory"};

// clang-format off
inline std::span<const std::string_view> names_for(Stop /*tag*/) { return stop_names; }
inline std::span<const std::string_view> names_for(Status /*tag*/) { return status_names; }
inline std::span<const std::string_view> names_for(FindingKind /*tag*/) { return finding_names; }
// clang-format on

inline std::span<const std::string_view> names_for(Precision /*tag*/) {
  static const std::array names{
      format_of(Precision::binary64).name, format_of(Precision::binary32).name,
      format_of(Precision::binary16).name, format_of(Precision::bfloat16).name};
  return names;
}

}  // namespace worstcase
