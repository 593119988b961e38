// Computational noise, by Moré and Wild's ECnoise ("Estimating computational noise", 2011).
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

/// `not_finite` means that a value was NaN or infinite.
enum class NoiseStatus { found, step_too_small, step_too_large, not_finite };

std::string_view name_of(NoiseStatus status);

struct NoiseEstimate {
  NoiseStatus status = NoiseStatus::step_too_large;
  /// The standard deviation of the noise, to a factor 4. Present exactly if the status is `found`.
  std::optional<double> noise;
  /// The noise over the magnitude of the values. Absent also where they straddle zero.
  std::optional<double> relative_noise;
  int order = 0;               ///< Of the differences that gave the level; 0 without one.
  std::vector<double> levels;  ///< Entry k - 1 is the estimate from the k-th differences.
  std::vector<double> values;  ///< What the estimate rests on,
  double step = 0;             ///< and their spacing, if they were sampled here.
  std::string note;            ///< Why there is no level, or what qualifies it.
};

/// Differences of higher order say nothing new, and would overflow.
inline constexpr int highest_difference_order = 100;

/// Column k holds the k-th differences of `values`, from k = 0 up to `highest_order`.
std::vector<std::vector<double>> difference_table(std::span<const double> values,
                                                  int highest_order);

/// ECnoise takes values that vary by over a tenth of their size as a sign of too large a step.
/// That test says nothing of values that are rounding error through and through, and is always
/// waived for those that straddle zero.
enum class RangeTest { applied, waived };

/// ECnoise on the values of a function at equally spaced points. Throws InputError for fewer
/// than four.
NoiseEstimate estimate_noise(std::span<const double> values,
                             RangeTest range_test = RangeTest::applied);

/// Where a function of one variable is sampled: at (first + i) h for i = 0, ..., points - 1.
struct NoiseSampling {
  int points = 9;  ///< The paper's m + 1.
  int first = 0;
  double step = 1e-6;  ///< The first h to try.
  double smallest_step = 0;
  double largest_step = std::numeric_limits<double>::infinity();
  int tries = 8;  ///< How many steps may be tried, at `points` evaluations each; 1 fixes the step.
};

/// The noise of `f` near 0. The step moves by factors of 100 while it is too small or too large.
/// Values whose spread does not shrink with the step are taken as pure noise, with a note.
NoiseEstimate estimate_noise(const std::function<double(double)>& f, const NoiseSampling& sampling);

/// The noise of each component of `f`. Components share the evaluations made at each step.
std::vector<NoiseEstimate> estimate_component_noise(
    const std::function<std::vector<double>(double)>& f, const NoiseSampling& sampling);

/// The noise of t -> f(x + t direction), which is the paper's (4.1).
NoiseEstimate estimate_noise(const std::function<double(std::span<const double>)>& f,
                             std::span<const double> x, std::span<const double> direction,
                             const NoiseSampling& sampling);

/// What several estimates of one function's noise say together.
struct NoiseSpread {
  int found = 0;  ///< How many gave a level. If none did, the other fields mean nothing.
  /// The index of the estimate with the median level, the upper of two.
  int median = 0;
  double smallest = 0;
  double largest = 0;
  /// The levels lie within a factor 16, as they do if each is within 4 of the truth.
  bool agree = true;
};

NoiseSpread spread_of(std::span<const NoiseEstimate> estimates);

}  // namespace worstcase
