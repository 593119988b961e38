// ECnoise on a function: the search for a step at which its noise shows.
#include <algorithm>
#include <cmath>
#include <map>

#include <worstcase/error.hpp>
#include <worstcase/numerics/noise.hpp>

namespace worstcase {
namespace {

/// The values of every component at each step tried, so that no point is evaluated twice.
class Samples {
 public:
  Samples(const std::function<std::vector<double>(double)>& f, const NoiseSampling& sampling)
      : f_(f), sampling_(sampling) {}

  std::size_t components() {
    std::size_t count = 0;
    for (const std::vector<double>& row : rows(sampling_.step)) count = std::max(count, row.size());
    return count;
  }

  /// A component that an evaluation left out reads as NaN.
  std::vector<double> values(double step, std::size_t component) {
    std::vector<double> column;
    for (const std::vector<double>& row : rows(step)) {
      column.push_back(component < row.size() ? row[component] : std::nan(""));
    }
    return column;
  }

 private:
  const std::vector<std::vector<double>>& rows(double step) {
    std::vector<std::vector<double>>& rows = rows_[step];
    for (int i = static_cast<int>(rows.size()); i < sampling_.points; ++i) {
      rows.push_back(f_((sampling_.first + i) * step));
    }
    return rows;
  }

  const std::function<std::vector<double>(double)>& f_;
  const NoiseSampling& sampling_;
  std::map<double, std::vector<std::vector<double>>> rows_;
};

double range_of(const std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return *most - *least;
}

/// Whether a level is so large a part of the values' range that it could be the function itself.
bool needs_second_step(const NoiseEstimate& estimate) {
  return estimate.noise && !estimate.relative_noise &&
         *estimate.noise > 0.01 * range_of(estimate.values);
}

/// The step to try next, given the largest found too small and the smallest found too large.
double next_step(double too_small, double too_large, const NoiseSampling& sampling) {
  if (too_small == 0) return std::max(too_large / 100, sampling.smallest_step);
  if (std::isinf(too_large)) return std::min(too_small * 100, sampling.largest_step);
  return std::sqrt(too_small) * std::sqrt(too_large);
}

NoiseEstimate search_step(Samples& samples, std::size_t component, const NoiseSampling& sampling) {
  double too_small = 0;
  double too_large = std::numeric_limits<double>::infinity();
  double coarser_range = std::numeric_limits<double>::infinity();
  double step = sampling.step;
  for (int tried = 1;; ++tried) {
    const std::vector<double> values = samples.values(step, component);
    // A smooth function's range shrinks with the step. That of noise stays.
    const bool pure_noise = too_large >= 10 * step && range_of(values) > 0.25 * coarser_range;
    NoiseEstimate estimate =
        estimate_noise(values, pure_noise ? RangeTest::waived : RangeTest::applied);
    estimate.step = step;
    if (estimate.noise && (pure_noise || !needs_second_step(estimate))) return estimate;
    if (estimate.status == NoiseStatus::step_too_small) {
      too_small = step;
    } else {
      too_large = step;
      const bool finite = estimate.status != NoiseStatus::not_finite;
      coarser_range = finite ? range_of(values) : std::numeric_limits<double>::infinity();
    }
    step = next_step(too_small, too_large, sampling);
    if (tried >= sampling.tries || step <= too_small || step >= too_large) return estimate;
  }
}

}  // namespace

std::vector<NoiseEstimate> estimate_component_noise(
    const std::function<std::vector<double>(double)>& f, const NoiseSampling& sampling) {
  if (!(sampling.step > 0) || std::isinf(sampling.step)) {
    throw InputError("the step of a noise estimate must be a positive number");
  }
  Samples samples(f, sampling);
  std::vector<NoiseEstimate> estimates(samples.components());
  for (std::size_t k = 0; k < estimates.size(); ++k) {
    estimates[k] = search_step(samples, k, sampling);
  }
  return estimates;
}

NoiseEstimate estimate_noise(const std::function<double(double)>& f,
                             const NoiseSampling& sampling) {
  if (sampling.points < 4) throw InputError("a noise estimate needs at least 4 points");
  return estimate_component_noise([&](double t) { return std::vector{f(t)}; }, sampling).front();
}

NoiseEstimate estimate_noise(const std::function<double(std::span<const double>)>& f,
                             std::span<const double> x, std::span<const double> direction,
                             const NoiseSampling& sampling) {
  std::vector<double> point(x.size());
  const auto along = [&](double t) {
    for (std::size_t i = 0; i < x.size(); ++i) point[i] = x[i] + t * direction[i];
    return f(point);
  };
  return estimate_noise(along, sampling);
}

}  // namespace worstcase
