#include "members/steps.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <worstcase/numerics/low_precision.hpp>

namespace worstcase {

double resolution(const Block& block, Precision precision, double x) {
  const double spacing = 2 * format_of(precision).unit_roundoff() * std::abs(x);
  return std::max({spacing, block.integer ? 1.0 : 0.0, x == 0 ? block.smallest : 0.0});
}

double draw_step(Random& random) {
  const int orders = random.chance(0.7) ? 8 : 40;
  return std::ldexp(1.0, -1 - random.below(orders));
}

double relative_gain(double from, double to) {
  if (to <= from) return 0;
  if (std::isinf(from)) return 1;
  const double size = std::max(std::abs(from), std::abs(to));
  return to / size - from / size;
}

int simplex_span(int m) {
  return std::clamp((1 << 23) / m, 1, m);
}

StartSimplex::StartSimplex(const Layout& layout, std::span<const double> start, double step,
                           bool regular)
    : edge(start.size()), scale(std::max(largest_magnitude(start), 1.0)) {
  for (const Block& block : layout.blocks()) {
    const double size = largest_magnitude(start.subspan(block.first, block.size));
    const double wanted = step > 0 ? step * (size > 0 ? size : 1) : scale;
    for (int i = block.first; i < block.first + block.size; ++i) {
      const double length = std::max(std::min(wanted, block.hi / 2 - block.lo / 2),
                                     resolution(block, layout.precision(), start[i]));
      const bool turn = start[i] + length > block.hi;
      edge[i] = length == 0 ? wanted : (turn ? -length : length);
    }
  }
  if (!regular) return;
  const auto m = static_cast<double>(start.size());
  shared = (std::sqrt(m + 1) - 1) / (m * std::numbers::sqrt2);
  own = 1 / std::numbers::sqrt2;
}

double StartSimplex::relative_size(double length, std::span<const double> v0) {
  double norm = 0;
  for (const double value : v0) norm += std::abs(value);
  const double size = length / std::max(1.0, norm);
  return std::isnan(size) ? 0 : size;
}

}  // namespace worstcase
