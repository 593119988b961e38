// The layout, the evaluator and the starts.
#include <gtest/gtest.h>

#include <bit>
#include <complex>
#include <set>

#include <worstcase/error.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>

#include "optimizers/problem.hpp"

namespace worstcase::testing {
namespace {

Shape any_shape(Random& random) {
  Shape shape{.rows = 1 + random.below(4), .cols = 1 + random.below(4)};
  const int structure = random.below(6);
  if (structure < 3) shape.cols = shape.rows;
  if (structure == 3) shape.cols = 1;
  shape.increasing = structure == 3;
  shape.complex = !shape.increasing && random.chance(0.3);
  shape.hermitian = structure < 2 && shape.complex;
  shape.symmetric = structure < 2 && !shape.complex;
  shape.positive_definite = structure == 0;
  shape.integer = random.chance(0.2);
  if (!shape.increasing && random.chance(0.3)) shape.lower_band = random.below(2);
  if (random.chance(0.4)) shape.lo = shape.hermitian ? -7.3 : random.uniform(-9, 0);
  if (random.chance(0.4)) shape.hi = shape.hermitian ? 7.3 : random.uniform(5, 9);
  if (shape.hermitian && (shape.lo > -9 || shape.hi < 9)) shape.lo = -(shape.hi = 7.3);
  if (random.chance(0.4)) shape.smallest = 0.03;
  return shape;
}

double any_number(Random& random) {
  const double odd[] = {0, -0.0, 1, 1, HUGE_VAL, -HUGE_VAL, 1e-320, 1e300, std::nan("")};
  if (random.chance(0.05)) return odd[random.below(std::size(odd))];
  return std::ldexp(random.normal(), random.chance(0.9) ? 0 : random.below(300) - 150);
}

/// By elimination in extended precision.
bool is_positive_definite(const Shape& shape, const double* entries) {
  const int n = shape.rows;
  std::vector<std::complex<long double>> A;
  for (int k = 0; k < shape.entry_count(); k += shape.parts()) {
    A.emplace_back(entries[k], shape.complex ? entries[k + 1] : 0);
  }
  for (int k = 0; k < n; ++k) {
    if (!(A[k * n + k].real() > 0)) return false;
    for (int j = k + 1; j < n; ++j) {
      for (int i = k + 1; i < n; ++i) A[j * n + i] -= A[k * n + i] / A[k * n + k] * A[j * n + k];
    }
  }
  return true;
}

void expect_allowed(const Shape& shape, Precision precision, const double* entries) {
  const auto at = [&](int i, int j, int part) {
    return entries[(j * shape.rows + i) * shape.parts() + part];
  };
  for (int k = 0; k < shape.entry_count(); ++k) {
    const int part = k % shape.parts();
    const int i = k / shape.parts() % shape.rows;
    const int j = k / shape.parts() / shape.rows;
    const double x = entries[k];
    EXPECT_TRUE(x >= shape.lo && x <= shape.hi && x == round_to(precision, x)) << x;
    EXPECT_TRUE(x == 0 || (std::abs(x) >= shape.smallest && std::abs(x) <= shape.largest)) << x;
    EXPECT_TRUE(!shape.integer || x == std::round(x));
    EXPECT_TRUE(i - j <= shape.lower_band || x == 0);
    EXPECT_TRUE(!shape.increasing || k == 0 || entries[k - 1] < x);
    EXPECT_TRUE(!shape.symmetric || x == at(j, i, part));
    EXPECT_TRUE(!shape.hermitian || x == (part == 0 ? 1 : -1) * at(j, i, part));
  }
  EXPECT_TRUE(!shape.positive_definite || is_positive_definite(shape, entries));
}

TEST(Layout, ProjectsOntoAllLimitsAndStructureAndThenLeavesThePointAlone) {
  Random random(1);
  int projected = 0;
  for (int trial = 0; trial < 3000 && !HasFailure(); ++trial) {
    const std::vector<Shape> shapes{any_shape(random), any_shape(random)};
    const auto precision = static_cast<Precision>(random.below(4));
    const Layout layout(shapes, precision);
    std::vector<double> x(layout.size());
    for (double& value : x) value = any_number(random);
    if (!layout.project(x)) continue;
    ++projected;
    const std::vector<double> entries = layout.entries_of(x);
    expect_allowed(shapes[0], precision, entries.data());
    expect_allowed(shapes[1], precision, entries.data() + shapes[0].entry_count());
    EXPECT_EQ(layout.variables_of(entries), x);
    std::vector<double> again = x;
    EXPECT_TRUE(layout.project(again));
    EXPECT_EQ(again, x);
  }
  EXPECT_GT(projected, 2000);
}

TEST(Layout, RefusesLimitsThatNoNumberMeets) {
  const std::vector<Shape> shapes{{.integer = true, .lo = 0.2, .hi = 0.8}};
  EXPECT_THROW(Layout{shapes}, InputError);
}

/// Offers batches, and notes all that it is told.
class Witness : public Function {
 public:
  Witness(int m, bool batches) : m_(m), batches_(batches) {}

  double value(const double* x) override { return strided(x, 1); }
  bool batch_values(const double* x, double* values) override {
    for (int k = 0; batches_ && k < batch_width; ++k) values[k] = strided(x + k, batch_width);
    return batches_;
  }
  void improved(std::span<const double> x, double value, std::int64_t count) override {
    events.insert(events.end(), x.begin(), x.end());
    events.insert(events.end(), {value, static_cast<double>(count)});
  }
  void failed(std::span<const double> x, double, std::int64_t count) override {
    improved(x, 0, -count);
  }

  std::vector<double> events;

 private:
  double strided(const double* x, std::size_t stride) const {
    double sum = 0;
    for (int i = 0; i < m_; ++i) sum += x[i * stride];
    EXPECT_FALSE(std::isnan(sum));
    const double odd[] = {no_value, HUGE_VAL, std::nan("")};
    const std::uint64_t hash = derive_seed(std::bit_cast<std::uint64_t>(sum), 0) % 20;
    return hash < std::size(odd) ? odd[hash] : sum;
  }

  int m_;
  bool batches_;
};

TEST(Evaluator, TreatsABatchExactlyAsItsCandidatesInTurn) {
  Random random(2);
  for (int trial = 0; trial < 500 && !HasFailure(); ++trial) {
    const std::vector<Shape> shapes{any_shape(random), any_shape(random)};
    const Layout layout(shapes, static_cast<Precision>(random.below(4)));
    const std::size_t m = layout.size();
    const int budget = random.below(30);
    const double stop_at = random.chance(0.5) ? 5 : HUGE_VAL;
    Witness one(layout.size(), false);
    Witness many(layout.size(), random.chance(0.8));
    Meter meters[2];
    Evaluator in_turn(layout, one, meters[0], budget, stop_at);
    Evaluator at_once(layout, many, meters[1], budget, stop_at);
    for (int batch = 0; batch < 5; ++batch) {
      std::vector<double> lanes(m * batch_width);
      for (double& value : lanes) value = any_number(random);
      const int count = 1 + random.below(batch_width);
      double values[batch_width];
      at_once.batch(lanes.data(), count, values);
      for (int k = 0; k < count; ++k) {
        std::vector<double> x(m);
        for (std::size_t i = 0; i < m; ++i) x[i] = lanes[i * batch_width + k];
        EXPECT_EQ(values[k], in_turn(x));
      }
    }
    EXPECT_EQ(many.events, one.events);
    EXPECT_EQ(at_once.count(), in_turn.count());
    EXPECT_LE(at_once.count(), budget);
    EXPECT_EQ(meters[1].rejected, meters[0].rejected);
  }
}

TEST(Evaluator, StopsAtTheValueAskedForAndWhenTheMeterSaysSo) {
  Problem problem({Shape{}}, [](std::span<const double> x) { return x[0]; });
  Meter meter;
  Evaluator reaching(problem.layout, problem, meter, 100, 2);
  for (const double x : {1.0, 2.0, 3.0}) reaching({&x, 1});
  EXPECT_EQ(reaching.best_value(), 2);
  Evaluator stopped(problem.layout, problem, meter, 100);
  meter.stop = true;
  EXPECT_EQ(stopped(std::vector{1.0}), no_value);
  EXPECT_EQ(problem.calls, 2);
}

TEST(Starts, OfEveryKindSuitEveryShape) {
  Random random(3);
  for (const Described& kind : start_catalogue()) {
    int allowed = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const std::vector<Shape> shapes{any_shape(random), any_shape(random)};
      const Layout layout(shapes, static_cast<Precision>(random.below(4)));
      std::vector<double> x = draw_start(kind.name, layout, trial);
      allowed += layout.project(x);
    }
    // Some shapes leave little room: a definite matrix of signs in a narrow range, say.
    EXPECT_GT(allowed, 160) << kind.name;
  }
}

TEST(Starts, OfAnUnknownKindAreRefused) {
  EXPECT_THROW(draw_start("randon", Layout(std::vector<Shape>(1)), 1), InputError);
}

TEST(Starts, ThatAreOrthogonalHaveOrthonormalColumnsAndNoSymmetry) {
  const int n = 6;
  const Layout layout(std::vector<Shape>{{.rows = n, .cols = n}});
  const std::vector<double> Q = draw_start("orthogonal", layout, 1);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      double product = 0;
      for (int k = 0; k < n; ++k) product += Q[i * n + k] * Q[j * n + k];
      EXPECT_NEAR(product, i == j, 1e-14);
    }
  }
  EXPECT_GT(std::abs(std::abs(Q[1]) - std::abs(Q[n])), 1e-6);
}

TEST(Starts, ReachBothEndsOfTheAllowedMagnitudes) {
  const Layout layout(std::vector<Shape>{{.rows = 2, .smallest = 1e-300, .largest = 1e300}});
  for (const char* kind : {"wide", "extreme"}) {
    std::set<double> sizes;
    for (int seed = 0; seed < 300; ++seed)
      sizes.insert(std::abs(draw_start(kind, layout, seed)[0]));
    EXPECT_LT(*sizes.upper_bound(0), 1e-280);
    EXPECT_GT(*sizes.rbegin(), 1e280);
  }
}

TEST(Starts, ThatAreRandomAreGaussianOrUniformInANarrowRange) {
  const int count = 400000;
  const Layout layout(std::vector<Shape>{{.rows = count}, {.rows = count, .lo = 2, .hi = 6}});
  const std::vector<double> x = draw_start("random", layout, 1);
  const auto expect_share = [&](int first, double below, double p) {
    const auto begin = x.begin() + first;
    const double seen = std::count_if(begin, begin + count, [&](double v) { return v < below; });
    EXPECT_NEAR(seen, p * count, 4 * std::sqrt(p * (1 - p) * count)) << below;
  };
  for (double t = -4; t <= 4; t += 0.25) expect_share(0, t, std::erfc(-t / std::sqrt(2.0)) / 2);
  for (const double t : {2.1, 3.0, 5.9}) expect_share(count, t, (t - 2) / 4);
}

}  // namespace
}  // namespace worstcase::testing
