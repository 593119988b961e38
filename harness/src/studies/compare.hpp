// Variants of a target, side by side.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <worstcase/hunt.hpp>
#include <worstcase/reports/comparison.hpp>

namespace worstcase {

inline constexpr std::size_t most_variants = 12;

struct CompareOptions {
  /// The target, and the search that is made for each variant and for each ordered pair.
  HuntOptions hunt;
  std::string varied;  ///< A parameter, or "objective".
  std::vector<std::string> values;
  int random_inputs = 50;
  std::optional<Transformation> transformation;  ///< For the profile.
  /// Told what is about to be hunted.
  std::function<void(const std::string&)> announce;
};

/// Throws InputError unless there are from 2 to most_variants variants with the same inputs and no
/// negative value, and JobError if no input suits them all.
Comparison compare(const CompareOptions& options);

}  // namespace worstcase
