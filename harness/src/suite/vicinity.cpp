#include "suite/vicinity.hpp"

#include <algorithm>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

/// Near enough to stay within a narrow region, and far enough to round differently.
constexpr Neighbours closest{32, 0, 0x1p-36};
/// From this distance on, integers move too.
constexpr double integer_reach = 0x1p-12;

}  // namespace

Vicinity::Vicinity(const Problem& problem, const TargetSpec& spec)
    : layout_(problem.layout), prober_(spec, problem.limits) {}

double Vicinity::value_at(std::span<const double> entries) {
  const Evaluation evaluation = prober_.evaluate(entries);
  return evaluation.failure ? HUGE_VAL : evaluation.value;
}

std::vector<double> Vicinity::values_at(std::span<const std::vector<double>> points) {
  std::vector<double> values = prober_.values_at(points).value_or(std::vector<double>());
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, HUGE_VAL);
  while (values.size() < points.size() && (values.empty() || values.back() < HUGE_VAL)) {
    values.push_back(value_at(points[values.size()]));
  }
  return values;
}

std::vector<std::vector<double>> Vicinity::neighbours_of(std::span<const double> entries,
                                                         Neighbours neighbours) const {
  std::vector<std::vector<double>> points;
  visit_near(entries, neighbours, [&](std::vector<double> point) {
    points.push_back(std::move(point));
    return true;
  });
  return points;
}

void Vicinity::visit_near(std::span<const double> entries, Neighbours neighbours,
                          const std::function<bool(std::vector<double>)>& visit) const {
  const double spacing = 2 * format_of(layout_.precision()).unit_roundoff();
  const double least = std::max(neighbours.least, 2 * spacing);
  const double most = std::max(neighbours.most, 8 * spacing);
  Random random(1);
  for (int k = 0; k < neighbours.count; ++k) {
    const double distance = least * std::pow(most / least, random.uniform(0, 1));
    std::vector<double> x = layout_.variables_of(entries);
    for (int i = 0; i < layout_.size(); ++i) {
      const double step = random.uniform(-1, 1);
      const bool jumps = layout_.block_of(i).integer && distance >= integer_reach;
      x[i] += jumps ? step : x[i] * distance * step;
    }
    if (layout_.project(x) && !visit(layout_.entries_of(x))) return;
  }
}

double Vicinity::highest_near(std::span<const double> entries, Neighbours neighbours,
                              const Test& enough) {
  double highest = no_value;
  visit_near(entries, neighbours, [&](const std::vector<double>& point) {
    highest = std::max(highest, value_at(point));
    return highest < HUGE_VAL && !(enough && enough(highest));
  });
  return highest;
}

bool Vicinity::holds_near(std::span<const double> entries, int exceptions, const Test& test) {
  visit_near(entries, closest, [&](const std::vector<double>& point) {
    const double value = value_at(point);
    if (value > no_value && !test(value)) --exceptions;
    return exceptions >= 0;
  });
  return exceptions >= 0;
}

}  // namespace worstcase
