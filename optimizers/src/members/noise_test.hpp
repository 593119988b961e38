// The convergence test of Moré and Wild, "Estimating computational noise" (2011), section 9.
#pragma once

#include <span>

#include "optimizer.hpp"

namespace worstcase {

class NoiseTest {
 public:
  explicit NoiseTest(const Run& run) : run_(run) {}

  /// Whether a search at x, with value f, has come down to `stop_noise` noise levels; never if that
  /// is 0. `change` is its last gain, as in (9.1), or the spread of its simplex's values.
  /// `progress` is a relative size that falls as the search converges. The noise is estimated, at
  /// the evaluator's expense, when that reaches 1e-2 and whenever it has fallen by 1e4 more.
  bool stops(std::span<const double> x, double f, double progress, double change) {
    if (run_.tuning.stop_noise <= 0 || f == no_value) return false;
    if (progress < next_estimate_) {
      level_ = estimate(x, f);
      next_estimate_ = progress * 1e-4;
    }
    return level_ >= 0 && change <= run_.tuning.stop_noise * level_;
  }

 private:
  double estimate(std::span<const double> x, double f) const;

  const Run& run_;
  double next_estimate_ = 1e-2;
  double level_ = -1;
};

}  // namespace worstcase
