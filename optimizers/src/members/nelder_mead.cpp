// The Nelder-Mead method, with the start simplex and the size test of Higham (1993), section 4.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "members/noise_test.hpp"
#include "members/steps.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

struct Coefficients {
  double expansion = 2;
  double contraction = 0.5;
  double shrinkage = 0.5;
};

/// A simplex in the `count` variables from `first` on.
class Simplex {
 public:
  Simplex(const Run& run, std::span<const double> start, int first, int count)
      : evaluator_(run.evaluator),
        shape_(run.evaluator.layout(), start, run.step, true),
        m_(start.size()),
        vertices_(m_ * (count + 1)),
        values_(count + 1, no_value),
        order_(count + 1),
        sum_(m_),
        reflected_(m_),
        trial_(m_) {
    std::iota(order_.begin(), order_.end(), 0);
    for (int j = 0; j <= count && !evaluator_.done(); ++j) {
      const std::span<double> v = vertex(j);
      std::copy(start.begin(), start.end(), v.begin());
      if (j > 0) {
        for (int i = first; i < first + count; ++i) v[i] += shape_.shared * shape_.edge[i];
        v[first + j - 1] += shape_.own * shape_.edge[first + j - 1];
      }
      values_[j] = evaluator_(v);
    }
    refresh();
  }

  std::span<const double> best() { return vertex(order_.front()); }

  double best_value() const { return values_[order_.front()]; }
  double spread() const { return best_value() - values_[order_.back()]; }

  /// The size of the simplex, or a lower bound on it that is above `tol`. Looks at the worst vertex
  /// first, which nearly always settles the matter in O(m).
  double size(double tol) {
    const std::span<const double> v0 = best();
    double size = 0;
    for (auto j = order_.rbegin(); j != order_.rend() && size <= tol; ++j) {
      const std::span<const double> v = vertex(*j);
      double length = 0;
      for (std::size_t i = 0; i < m_; ++i) length += std::abs((v[i] - v0[i]) / shape_.edge[i]);
      size = std::max(size, StartSimplex::relative_size(length * shape_.scale, v0));
    }
    return size;
  }

  void iterate(const Coefficients& coefficients) {
    const double worst = values_[order_.back()];
    const double reflected = probe(1, reflected_);
    if (reflected > values_[order_.front()]) {
      const double expanded = probe(coefficients.expansion, trial_);
      replace_worst(expanded > reflected ? trial_ : reflected_, std::max(expanded, reflected));
    } else if (reflected > values_[order_[order_.size() - 2]]) {
      replace_worst(reflected_, reflected);
    } else {
      const bool outside = reflected > worst;
      const double contracted = probe(coefficients.contraction * (outside ? 1 : -1), trial_);
      if (outside ? contracted >= reflected : contracted > worst) {
        replace_worst(trial_, contracted);
      } else {
        shrink(coefficients.shrinkage);
      }
    }
  }

 private:
  std::span<double> vertex(int j) { return {vertices_.data() + j * m_, m_}; }

  /// Evaluates the point t times as far beyond the others' centroid as the worst vertex is before.
  double probe(double t, std::vector<double>& x) {
    const std::span<const double> worst = vertex(order_.back());
    const double share = 1 / static_cast<double>(order_.size() - 1);
    for (std::size_t i = 0; i < m_; ++i) {
      const double centroid = (sum_[i] - worst[i]) * share;
      x[i] = centroid + t * (centroid - worst[i]);
    }
    return evaluator_(x);
  }

  void replace_worst(const std::vector<double>& x, double value) {
    const int j = order_.back();
    const std::span<double> worst = vertex(j);
    for (std::size_t i = 0; i < m_; ++i) {
      sum_[i] += x[i] - worst[i];
      worst[i] = x[i];
    }
    values_[j] = value;
    const auto place = std::partition_point(order_.begin(), order_.end() - 1,
                                            [&](int k) { return values_[k] >= value; });
    std::copy_backward(place, order_.end() - 1, order_.end());
    *place = j;
    // Rounding errors gather in the running sum; renewing it this rarely keeps the cost O(m).
    if (++updates_ > 4 * order_.size()) refresh();
  }

  void shrink(double factor) {
    const std::span<const double> v0 = best();
    for (std::size_t k = 1; k < order_.size() && !evaluator_.done(); ++k) {
      const std::span<double> v = vertex(order_[k]);
      for (std::size_t i = 0; i < m_; ++i) v[i] = v0[i] + factor * (v[i] - v0[i]);
      values_[order_[k]] = evaluator_(v);
    }
    refresh();
  }

  void refresh() {
    // An insertion sort: stable, and without an allocation.
    for (auto next = order_.begin(); next != order_.end(); ++next) {
      const auto stays = [&](int k) { return values_[k] >= values_[*next]; };
      std::rotate(std::partition_point(order_.begin(), next, stays), next, next + 1);
    }
    std::fill(sum_.begin(), sum_.end(), 0);
    for (const int j : order_) {
      const std::span<const double> v = vertex(j);
      for (std::size_t i = 0; i < m_; ++i) sum_[i] += v[i];
    }
    updates_ = 0;
  }

  Evaluator& evaluator_;
  StartSimplex shape_;
  std::size_t m_;
  std::vector<double> vertices_;
  std::vector<double> values_;
  std::vector<int> order_;  ///< The vertices, best first.
  std::vector<double> sum_;
  std::vector<double> reflected_;
  std::vector<double> trial_;
  std::size_t updates_ = 0;
};

/// Gao and Han (2012). At m = 1 their shrinkage would be 0, so that case takes the values of m = 2,
/// which are the standard ones.
Coefficients adapted_to(int count) {
  const double m = std::max(count, 2);
  return {1 + 2 / m, 0.75 - 0.5 / m, 1 - 1 / m};
}

Outcome search(const Run& run, bool adaptive) {
  std::vector<double> x(run.start.begin(), run.start.end());
  const int m = static_cast<int>(x.size());
  const int group = simplex_span(m);
  Outcome outcome;
  for (int first = 0; first < m; first += group) {
    const int count = std::min(group, m - first);
    const Coefficients coefficients = adaptive ? adapted_to(count) : Coefficients{};
    Simplex simplex(run, x, first, count);
    NoiseTest noise(run);
    for (double gain = 0;;) {
      if (run.evaluator.done()) return outcome;
      ++outcome.iterations;
      const double f = simplex.best_value();
      const double size = simplex.size(run.tuning.tol);
      const double change = gain > 0 ? std::min(gain, simplex.spread()) : simplex.spread();
      if (size <= run.tuning.tol || noise.stops(simplex.best(), f, size, change)) break;
      simplex.iterate(coefficients);
      gain = simplex.best_value() - f;
    }
    x.assign(simplex.best().begin(), simplex.best().end());
  }
  outcome.converged = true;
  outcome.point = x;
  return outcome;
}

}  // namespace

Outcome nelder_mead(const Run& run) {
  return search(run, false);
}

Outcome nelder_mead_adaptive(const Run& run) {
  return search(run, true);
}

}  // namespace worstcase
