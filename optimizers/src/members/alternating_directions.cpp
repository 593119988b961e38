// The alternating directions method, as in Higham, "Optimization by direct search in matrix
// computations" (1993), sections 3 and 4.
#include <algorithm>
#include <cmath>

#include "members/noise_test.hpp"
#include "members/steps.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

constexpr double first_step = 1e-4;
constexpr int most_doublings = 25;

double first_trial(const Run& run, std::span<const double> x, int i) {
  const Layout& layout = run.evaluator.layout();
  const Block& block = layout.block_of(i);
  const double size = x[i] != 0 ? std::abs(x[i]) : std::max(largest_magnitude(x), 1.0);
  const double h = (run.step > 0 ? run.step : first_step) * std::min(size, block.hi - block.lo);
  return std::max(h, resolution(block, layout.precision(), x[i])) * (x[i] < 0 ? -1 : 1);
}

/// Moves x along variable i with doubling steps while f rises, and returns the new f.
double search_line(const Run& run, std::span<double> x, int i, double f) {
  const double origin = x[i];
  double best = origin;
  const auto gains = [&](double h) {
    x[i] = origin + h;
    const double value = run.evaluator(x);
    if (value <= f) return false;
    f = value;
    best = x[i];
    return true;
  };
  double h = first_trial(run, x, i);
  if (gains(h) || gains(h = -h)) {
    for (int k = 0; k < most_doublings; ++k) {
      if (!gains(h *= 2)) break;
    }
  }
  x[i] = best;
  if (best != origin) run.evaluator.layout().project(x);
  return f;
}

}  // namespace

Outcome alternating_directions(const Run& run) {
  Evaluator& evaluator = run.evaluator;
  std::vector<double> x(run.start.begin(), run.start.end());
  double f = evaluator(x);
  NoiseTest noise(run);
  Outcome outcome;
  while (!evaluator.done()) {
    ++outcome.iterations;
    const double before = f;
    for (int i = 0; i < std::ssize(x); ++i) {
      if (evaluator.done()) return outcome;
      f = search_line(run, x, i, f);
    }
    const bool slow = before != no_value && f - before <= run.tuning.tol * std::abs(before);
    if (f == before || slow || noise.stops(x, f, relative_gain(before, f), f - before)) {
      outcome.converged = true;
      outcome.point = x;
      break;
    }
  }
  return outcome;
}

}  // namespace worstcase
