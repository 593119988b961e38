#include "members/noise_test.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/noise.hpp>

#include "members/steps.hpp"

namespace worstcase {

double NoiseTest::estimate(std::span<const double> x, double f) const {
  const Layout& layout = run_.evaluator.layout();
  const double u = format_of(layout.precision()).unit_roundoff();
  // These edges suit each block's size and range, and point away from a near bound.
  std::vector<double> direction = StartSimplex(layout, x, 1, false).edge;
  for (double& component : direction) component *= run_.random.uniform(0.25, 1);
  const NoiseSampling sampling{
      .step = std::sqrt(u), .smallest_step = 4 * u, .largest_step = 0.1, .tries = 3};
  const auto evaluate = [&](std::span<const double> point) { return run_.evaluator(point); };
  // Where no noise can be seen, there is still the rounding of the value itself.
  return estimate_noise(evaluate, x, direction, sampling).noise.value_or(u * std::abs(f));
}

}  // namespace worstcase
