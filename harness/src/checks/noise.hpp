// The noise of a target at an input, and how its objective behaves nearby.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/reports/noise_report.hpp>

#include "model/problem.hpp"

namespace worstcase {

struct NoiseOptions {
  std::string output;  ///< A recorded output to measure instead of the objective.
  int points = 9;
  int directions = 5;
  /// The one direction to take, as entries of the inputs; empty for random ones, along which a step
  /// h moves each entry by at most h times its magnitude.
  std::vector<double> direction;
  std::optional<double> step;  ///< The first to try.
  bool fixed_step = false;
  std::uint64_t seed = 1;
};

/// ECnoise at the problem's start, within the inputs' limits and structure. Throws InputError for
/// an unknown output, a direction that breaks the structure, or inputs that cannot move.
NoiseReport measure_noise(const Problem& problem, const NoiseOptions& options);

/// A brief look around an input whose value is known. It adds its evaluations to `evaluations`,
/// and gives up once `seconds` have passed.
Neighbourhood survey_neighbourhood(const Problem& problem, std::span<const double> entries,
                                   double value, double seconds, std::int64_t& evaluations);

}  // namespace worstcase
