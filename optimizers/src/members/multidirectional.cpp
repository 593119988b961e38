// Dennis and Torczon's multidirectional search, as in Higham, "Optimization by direct search in
// matrix computations" (1993), sections 3 and 4.
//
// Every simplex is the first one, moved and scaled, so it is kept as its best vertex and a signed
// factor: O(m) numbers in place of O(m^2).
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "members/noise_test.hpp"
#include "members/steps.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

/// The best of the m vertices other than v0: its place among them, and its value.
struct Vertex {
  int place = 0;
  double value = no_value;
  double worst = HUGE_VAL;  ///< The least value among them.
};

class Simplex {
 public:
  Simplex(const Run& run, bool regular)
      : evaluator_(run.evaluator),
        shape_(run.evaluator.layout(), run.start, run.step, regular),
        v0_(run.start.begin(), run.start.end()),
        base_(v0_.size()),
        lanes_(v0_.size() * batch_width),
        others_(v0_.size()) {
    std::iota(others_.begin(), others_.end(), 0);
  }

  /// Evaluates the simplex scaled by `factor` about v0. The first vertex wins a tie.
  Vertex try_scaled(double factor) {
    const double t = factor * t_;
    const int m = static_cast<int>(v0_.size());
    place_base(t);
    for (int i = 0; i < m; ++i) broadcast(base_[i], &lanes_[slot(i, 0)]);
    Vertex best;
    std::array<double, batch_width> values{};
    for (int first = 0; first < m && !evaluator_.done(); first += batch_width) {
      const int count = std::min(batch_width, m - first);
      for (int k = 0; k < count; ++k) place(others_[first + k], t, &lanes_[k], batch_width);
      evaluator_.batch(lanes_.data(), count, values.data());
      for (int k = 0; k < count; ++k) {
        if (values[k] > best.value) best = {first + k, values[k], best.worst};
        best.worst = std::min(best.worst, values[k]);
        unplace(others_[first + k], k);
      }
    }
    return best;
  }

  void scale(double factor) { t_ *= factor; }

  /// Exchanges v0 with another vertex.
  void move_to(const Vertex& vertex) {
    place_base(t_);
    place(others_[vertex.place], t_, base_.data(), 1);
    v0_.swap(base_);
    std::swap(current_, others_[vertex.place]);
  }

  const std::vector<double>& v0() const { return v0_; }

  double size() const {
    const auto m = static_cast<double>(v0_.size());
    const double to_origin = m * shape_.shared + shape_.own;
    const double between = m > 1 && current_ != origin ? 2 * shape_.own : 0;
    const double length = std::abs(t_) * shape_.scale * std::max(to_origin, between);
    return StartSimplex::relative_size(length, v0_);
  }

 private:
  /// A vertex is known by the variable in which it stands out; the start stands out in none.
  static constexpr int origin = -1;

  static std::size_t slot(int i, int lane) {
    return static_cast<std::size_t>(i) * batch_width + lane;
  }

  /// Finds the point from which each vertex but the origin differs in one variable.
  void place_base(double t) {
    base_ = v0_;
    if (current_ == origin) {
      for (std::size_t i = 0; i < v0_.size(); ++i) base_[i] += t * shape_.shared * shape_.edge[i];
    } else {
      base_[current_] -= t * shape_.own * shape_.edge[current_];
    }
  }

  /// Turns a copy of the base, whose variables lie `stride` apart, into a vertex.
  void place(int vertex, double t, double* x, std::size_t stride) const {
    if (vertex != origin) {
      x[vertex * stride] += t * shape_.own * shape_.edge[vertex];
      return;
    }
    for (std::size_t i = 0; i < v0_.size(); ++i) {
      x[i * stride] -= t * shape_.shared * shape_.edge[i];
    }
  }

  void unplace(int vertex, int lane) {
    if (vertex != origin) {
      lanes_[slot(vertex, lane)] = base_[vertex];
      return;
    }
    for (int i = 0; i < std::ssize(base_); ++i) lanes_[slot(i, lane)] = base_[i];
  }

  Evaluator& evaluator_;
  StartSimplex shape_;
  std::vector<double> v0_;
  std::vector<double> base_;
  std::vector<double> lanes_;
  std::vector<int> others_;
  int current_ = origin;
  double t_ = 1;
};

/// Reflects, then expands or contracts. Returns the best vertex of the simplex that is kept.
Vertex step(Simplex& simplex, double f0) {
  const Vertex reflected = simplex.try_scaled(-1);
  const double factor = reflected.value > f0 ? -2 : 0.5;
  const Vertex second = simplex.try_scaled(factor);
  const bool keep_reflection = reflected.value > f0 && reflected.value > second.value;
  simplex.scale(keep_reflection ? -1 : factor);
  return keep_reflection ? reflected : second;
}

Outcome multidirectional(const Run& run, bool regular) {
  Simplex simplex(run, regular);
  double f0 = run.evaluator(run.start);
  Vertex best = simplex.try_scaled(1);
  NoiseTest noise(run);
  Outcome outcome;
  while (!run.evaluator.done()) {
    ++outcome.iterations;
    double change = HUGE_VAL;
    if (best.value > f0) {
      simplex.move_to(best);
      change = best.value - f0;
      f0 = best.value;
    }
    do {
      const double size = simplex.size();
      if (size <= run.tuning.tol || noise.stops(simplex.v0(), f0, size, change)) {
        return {.iterations = outcome.iterations, .converged = true, .point = simplex.v0()};
      }
      best = step(simplex, f0);
      change = f0 - best.worst;
    } while (best.value <= f0 && !run.evaluator.done());
  }
  return outcome;
}

}  // namespace

Outcome multidirectional_regular(const Run& run) {
  return multidirectional(run, true);
}

Outcome multidirectional_right(const Run& run) {
  return multidirectional(run, false);
}

}  // namespace worstcase
