// What `worstcase noise` found.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <worstcase/numerics/noise.hpp>
#include <worstcase/report.hpp>

namespace worstcase {

struct NoiseReport {
  std::optional<TargetSummary> target;  ///< Absent for values that the user supplied.
  std::string output;                   ///< The output that was measured; empty for the objective.
  Arrays inputs;
  std::int64_t evaluations = 0;
  std::vector<NoiseEstimate> directions;  ///< At least one.
  /// The level of each entry of an output that has several, along the headline's direction.
  std::vector<std::optional<double>> entry_noise;
  std::vector<std::string> warnings;
};

/// The direction that speaks for all: the one with the median level, or else the first.
std::size_t headline_of(const NoiseReport& report);

std::string noise_json(const NoiseReport& report);

/// The difference table and the levels, for a terminal.
std::string noise_text(const NoiseReport& report);

}  // namespace worstcase
