#include "starts/range.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace worstcase {

Range::Range(const Block& block) : lo_(block.lo), hi_(block.hi), margin_(block.integer ? 0.5 : 0) {
  const double nearest = std::abs(std::clamp(0.0, lo_, hi_));
  const double least =
      std::max({block.smallest, nearest, std::numeric_limits<double>::denorm_min()});
  const double greatest = std::max({std::abs(lo_), std::abs(hi_), least});
  least_exponent_ = std::ilogb(least);
  greatest_exponent_ = std::ilogb(greatest);
  const double half_width = hi_ / 2 - lo_ / 2;
  narrow_ = greatest < block.largest && (half_width <= 1e6 || half_width <= 1e3 * nearest);
  if (narrow_) {
    unit_ = half_width > 0 ? half_width / 2 : 1;
  } else if (greatest < 64 * least) {
    unit_ = greatest / 2;
  } else {
    unit_ = std::clamp(1.0, (nearest > 0 || block.integer ? 4 : 16) * least, greatest / 4);
  }
}

double Range::fold_outsider(double x) const {
  if (-x >= lo_ && -x <= hi_) return -x;
  const double nearest = std::clamp(0.0, lo_, hi_);
  const double inwards = hi_ - nearest >= nearest - lo_ ? 1 : -1;
  return std::clamp(nearest + inwards * std::abs(x), lo_, hi_);
}

void Range::draw(Random& random, double* to, int count) const {
  if (narrow_) {
    for (int i = 0; i < count; ++i) to[i] = random.uniform(lo_ - margin_, hi_ + margin_);
    return;
  }
  random.normals(to, count);
  // No normal draw comes near 40.
  if (unit_ == 1 && lo_ < -40 && hi_ > 40) return;
  for (int i = 0; i < count; ++i) to[i] = fold(unit_ * to[i]);
}

}  // namespace worstcase
