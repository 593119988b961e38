// ECnoise on given values: section 3 of Moré and Wild's paper.
#include <algorithm>
#include <cmath>

#include <worstcase/error.hpp>
#include <worstcase/numerics/noise.hpp>

namespace worstcase {
namespace {

/// The paper's eta: estimates are meant to be accurate to this factor.
constexpr double accuracy = 4;

void difference_in_place(std::vector<double>& column) {
  for (std::size_t i = 0; i + 1 < column.size(); ++i) column[i] = column[i + 1] - column[i];
  column.pop_back();
}

/// What the rules need of the difference table. Entry k - 1 belongs to order k.
struct Columns {
  std::vector<double> levels;
  std::vector<bool> changes_sign;
  std::size_t repeats = 0;  ///< First differences that are exactly zero.
};

/// Scales by a power of two, which is exact, so that squares neither overflow nor underflow.
Columns columns_of(std::span<const double> values, double largest) {
  const int exponent = largest == 0 ? 0 : std::ilogb(largest);
  std::vector<double> column;
  for (const double value : values) column.push_back(std::scalbn(value, -exponent));
  Columns columns;
  double gamma = 1;
  for (int k = 1; column.size() > 1 && k <= highest_difference_order; ++k) {
    difference_in_place(column);
    if (k == 1) columns.repeats = std::count(column.begin(), column.end(), 0.0);
    gamma *= 0.5 * k / (2 * k - 1);
    double squares = 0;
    for (const double difference : column) squares += difference * difference;
    const double level = std::sqrt(gamma * squares / static_cast<double>(column.size()));
    columns.levels.push_back(std::scalbn(level, exponent));
    const auto [least, most] = std::minmax_element(column.begin(), column.end());
    columns.changes_sign.push_back(*least < 0 && *most > 0);
  }
  return columns;
}

/// The first order at which the levels settle, or 0. Without the range test, a smooth wave that is
/// sampled too coarsely would pass: its levels fall by a steady factor, where those of noise do
/// not.
int settled_order(const Columns& columns, bool refuse_steady_fall) {
  const std::vector<double>& levels = columns.levels;
  for (std::size_t k = 0; k + 2 < levels.size(); ++k) {
    const auto [least, most] = std::minmax({levels[k], levels[k + 1], levels[k + 2]});
    if (!columns.changes_sign[k] || most > accuracy * least) continue;
    const bool falls = levels[k + 1] < 0.75 * levels[k] && levels[k + 2] < 0.75 * levels[k + 1];
    if (falls && refuse_steady_fall) return 0;
    return static_cast<int>(k) + 1;
  }
  return 0;
}

NoiseEstimate without_level(NoiseEstimate estimate, NoiseStatus status, std::string note) {
  estimate.status = status;
  estimate.note = std::move(note);
  return estimate;
}

/// The magnitude against which noise is relative: the middle value's, as in the paper, unless the
/// values are so noisy that one of them stands for nothing.
double typical_magnitude(std::span<const double> values, bool wide) {
  if (!wide) return std::abs(values[values.size() / 2]);
  double mean = 0;
  for (const double value : values) mean += std::abs(value) / static_cast<double>(values.size());
  return mean;
}

}  // namespace

std::string_view name_of(NoiseStatus status) {
  constexpr std::string_view names[] = {"found", "step_too_small", "step_too_large", "not_finite"};
  return names[static_cast<int>(status)];
}

std::vector<std::vector<double>> difference_table(std::span<const double> values,
                                                  int highest_order) {
  std::vector<std::vector<double>> table;
  std::vector<double> column(values.begin(), values.end());
  for (int k = 0; k <= highest_order && !column.empty(); ++k) {
    table.push_back(column);
    difference_in_place(column);
  }
  return table;
}

NoiseEstimate estimate_noise(std::span<const double> values, RangeTest range_test) {
  if (values.size() < 4) {
    throw InputError("a noise level needs at least 4 values, and 7 or more are better; got " +
                     std::to_string(values.size()));
  }
  NoiseEstimate estimate;
  estimate.values.assign(values.begin(), values.end());
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); })) {
    return without_level(estimate, NoiseStatus::not_finite, "not every value is a finite number");
  }
  const double least = *std::min_element(values.begin(), values.end());
  const double most = *std::max_element(values.begin(), values.end());
  const double largest = std::max(-least, most);
  const Columns columns = columns_of(values, largest);
  estimate.levels = columns.levels;

  const bool straddles = least < 0 && most > 0;
  const bool wide = most - least > 0.1 * largest;
  if (wide && !straddles && range_test == RangeTest::applied) {
    return without_level(estimate, NoiseStatus::step_too_large,
                         "the values vary by more than a tenth of their size");
  }
  if (2 * columns.repeats >= values.size()) {
    return without_level(estimate, NoiseStatus::step_too_small,
                         least == most ? "the values are all equal: the function is constant here"
                                       : "half of the values or more equal their neighbour");
  }
  estimate.order = settled_order(columns, wide);
  if (estimate.order == 0) {
    const bool exact = estimate.levels.back() == 0 && estimate.levels.rbegin()[1] == 0;
    const std::string cause = exact ? "the values lie exactly on a polynomial and show no noise"
                                    : "the differences do not settle at any order";
    return without_level(estimate, NoiseStatus::step_too_large,
                         straddles ? cause + "; they straddle zero" : cause);
  }
  estimate.status = NoiseStatus::found;
  estimate.noise = estimate.levels[estimate.order - 1];
  if (straddles) {
    estimate.note =
        "the values straddle zero, so their range says nothing about the step and there is no "
        "relative level";
  } else {
    estimate.relative_noise = *estimate.noise / typical_magnitude(values, wide);
    if (wide) estimate.note = "the values are mostly noise, so the test on their range was waived";
  }
  return estimate;
}

NoiseSpread spread_of(std::span<const NoiseEstimate> estimates) {
  std::vector<std::pair<double, int>> levels;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (estimates[i].noise) levels.emplace_back(*estimates[i].noise, static_cast<int>(i));
  }
  if (levels.empty()) return {};
  std::sort(levels.begin(), levels.end());
  return {.found = static_cast<int>(levels.size()),
          .median = levels[levels.size() / 2].second,
          .smallest = levels.front().first,
          .largest = levels.back().first,
          .agree = levels.back().first <= accuracy * accuracy * levels.front().first};
}

}  // namespace worstcase
