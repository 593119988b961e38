// Functions to maximize, and the least that it takes to run an optimizer on them.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include <worstcase/optimizers/episode.hpp>

namespace worstcase::testing {

using Objective = std::function<double(std::span<const double>)>;

/// An objective that keeps count of how it is used.
class Problem : public Function {
 public:
  Problem(const std::vector<Shape>& shapes, Objective objective,
          Precision precision = Precision::binary64)
      : layout(shapes, precision), objective_(std::move(objective)) {}

  double value(const double* x) override {
    ++calls;
    return objective_({x, static_cast<std::size_t>(layout.size())});
  }
  void failed(std::span<const double>, double, std::int64_t) override { ++failures; }

  EpisodeResult run(const Episode& episode) {
    Meter meter;
    Evaluator evaluator(layout, *this, meter, episode.budget);
    return run_episode(episode, evaluator);
  }

  Layout layout;
  std::int64_t calls = 0;
  std::int64_t failures = 0;

 private:
  Objective objective_;
};

/// Has its maximum, 0, where every variable is `centre`.
inline Objective bowl(double centre) {
  return [centre](std::span<const double> x) {
    double sum = 0;
    for (const double value : x) sum -= (value - centre) * (value - centre);
    return sum;
  };
}

/// The growth factor of Gaussian elimination, with partial pivoting or with none.
inline Objective growth(int n, bool pivoting) {
  return [n, pivoting](std::span<const double> x) {
    std::vector<double> A(x.begin(), x.end());
    double first = 0;
    for (const double a : A) first = std::max(first, std::abs(a));
    double largest = first;
    for (int k = 0; k + 1 < n; ++k) {
      int p = k;
      for (int i = k + 1; pivoting && i < n; ++i) {
        if (std::abs(A[k * n + i]) > std::abs(A[k * n + p])) p = i;
      }
      if (A[k * n + p] == 0) return no_value;
      for (int j = 0; j < n; ++j) std::swap(A[j * n + k], A[j * n + p]);
      for (int i = k + 1; i < n; ++i) {
        const double l = A[k * n + i] / A[k * n + k];
        for (int j = k + 1; j < n; ++j) {
          A[j * n + i] -= l * A[j * n + k];
          largest = std::max(largest, std::abs(A[j * n + i]));
        }
      }
    }
    return largest / first;
  };
}

}  // namespace worstcase::testing
