#include "target/derived/line.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/magnitude.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

/// A random direction stays within the limits for t up to this.
constexpr double reach = 0.25;

/// How far a zero moves: as far as the block's smallest entry does, or not at all if it would then
/// fall into the gap between zero and the smallest magnitude allowed.
double scale_of_zeros(const Block& block, std::span<const double> x, double u) {
  double scale = HUGE_VAL;
  for (const double value : x) {
    if (value != 0) scale = std::min(scale, std::abs(value));
  }
  if (std::isinf(scale)) scale = 1;
  return scale * u >= block.smallest ? scale : 0;
}

/// The velocity of variable i: `wanted`, reversed or slowed so that it meets no limit.
double within_limits(const Block& block, std::span<const double> x, std::size_t i, double wanted) {
  double up = (x[i] < 0 ? std::min(block.hi, -block.smallest) : block.hi) - x[i];
  double down = x[i] - (x[i] > 0 ? std::max(block.lo, block.smallest) : block.lo);
  if (block.increasing && i + 1 < x.size()) up = std::min(up, (x[i + 1] - x[i]) / 3);
  if (block.increasing && i > 0) down = std::min(down, (x[i] - x[i - 1]) / 3);
  if (std::abs(wanted) * reach <= (wanted > 0 ? up : down)) return wanted;
  const double speed = std::min(std::abs(wanted), std::max(up, down) / reach);
  return up > down ? speed : -speed;
}

/// A direction that is diagonally dominant, once scaled as the matrix is, keeps it definite.
void favour_diagonal(const Layout& layout, const Block& block, std::vector<double>& direction) {
  for (int j = 0; j < block.cols; ++j) {
    for (int i = 0; i <= j; ++i) {
      for (int part = 0; part < block.parts(); ++part) {
        const int variable = layout.variable(block, i, j, part);
        if (variable < 0) continue;
        double& velocity = direction[variable];
        velocity = i == j ? std::abs(velocity) : velocity / (2 * block.parts() * block.rows);
      }
    }
  }
}

}  // namespace

Line::Line(const Layout& layout, std::vector<double> x, std::uint64_t seed)
    : layout_(layout), x_(std::move(x)), direction_(x_.size()) {
  Random random(seed);
  for (const Block& block : layout.blocks()) {
    if (block.integer) continue;
    const std::span<const double> values(x_.data() + block.first, block.size);
    const std::span<double> velocities(direction_.data() + block.first, block.size);
    const double zeros =
        scale_of_zeros(block, values, format_of(layout.precision()).unit_roundoff());
    for (std::size_t i = 0; i < values.size(); ++i) {
      velocities[i] = random.uniform(0.5, 1) * (values[i] != 0 ? values[i] : zeros);
      velocities[i] *= random.sign();
    }
    if (block.positive_definite) favour_diagonal(layout, block, direction_);
    for (std::size_t i = 0; i < values.size(); ++i) {
      velocities[i] = within_limits(block, values, i, velocities[i]);
    }
  }
}

Line::Line(const Layout& layout, std::vector<double> x, std::vector<double> direction)
    : layout_(layout), x_(std::move(x)), direction_(std::move(direction)) {
  const double size = largest_magnitude(x_);
  if (moves()) unit_ = (size == 0 ? 1 : size) / largest_magnitude(direction_);
}

bool Line::moves() const {
  return largest_magnitude(direction_) > 0;
}

std::optional<std::vector<double>> Line::entries_at(double t) const {
  std::vector<double> point(x_.size());
  for (std::size_t i = 0; i < point.size(); ++i) {
    const double move = t * direction_[i];
    point[i] = move == 0 ? x_[i] : round_to(layout_.precision(), x_[i] + move);
  }
  std::vector<double> projected = point;
  if (!layout_.project(projected) || projected != point) return std::nullopt;
  return layout_.entries_of(point);
}

NoiseSampling Line::sampling(int points) const {
  const double u = format_of(layout_.precision()).unit_roundoff();
  const double largest = reach / (points + 1);
  // In double this is 2e-11, among the steps that suit deterministic noise in the paper's
  // section 6.
  const double first = std::min(std::cbrt(u * u), largest);
  return {.points = points,
          .step = unit_ * first,
          .smallest_step = unit_ * std::min(4 * u, first),
          .largest_step = unit_ * largest};
}

NoiseEstimate combined(const std::vector<NoiseEstimate>& entries) {
  if (entries.empty()) return {.status = NoiseStatus::not_finite, .note = "there are no values"};
  // Of entries without a level, one that is constant says least.
  const auto rank = [](const NoiseEstimate& entry) {
    return std::pair(entry.noise, entry.status != NoiseStatus::step_too_small);
  };
  const auto noisiest =
      std::max_element(entries.begin(), entries.end(),
                       [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  NoiseEstimate whole = *noisiest;
  if (entries.size() == 1 || !whole.noise) return whole;
  double noise = 0;
  double size = 0;
  int unknown = 0;
  for (const NoiseEstimate& entry : entries) {
    noise = std::hypot(noise, entry.noise.value_or(0));
    if (entry.status != NoiseStatus::not_finite) size = std::hypot(size, entry.values.front());
    unknown += entry.noise ? 0 : 1;
  }
  whole.noise = noise;
  whole.relative_noise = size > 0 ? std::optional(noise / size) : std::nullopt;
  whole.note = fmt::format("the 2-norm over {} entries; the table is of the noisiest, entry {}",
                           entries.size(), noisiest - entries.begin() + 1);
  if (unknown > 0) whole.note += fmt::format("; {} of them gave no level", unknown);
  return whole;
}

}  // namespace worstcase
