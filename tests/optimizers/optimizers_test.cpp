#include <gtest/gtest.h>

#include <bit>
#include <numeric>

#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/test_matrices.hpp>

#include "optimizers/problem.hpp"

namespace worstcase::testing {
namespace {

TEST(Paper, MdsFindsGrowthWithoutPivotingInThePublishedNumberOfSteps) {
  Problem problem({{.rows = 4, .cols = 4}}, growth(4, false));
  const EpisodeResult result =
      problem.run({.chain = {"mds"}, .start = test_matrix("identity", 4, 4)->data, .budget = 9999});
  EXPECT_EQ(result.stages[0].iterations, 11);
  EXPECT_EQ(result.stages[0].evaluations, 433);
  EXPECT_NEAR(result.value, 1.226e5, 50);
}

TEST(Paper, MdsThenAdFindGrowthWithPartialPivotingInThePublishedNumberOfSteps) {
  Problem problem({{.rows = 4, .cols = 4}}, growth(4, true));
  const EpisodeResult result = problem.run(
      {.chain = {"mds", "ad"}, .start = test_matrix("sine", 4, 4)->data, .budget = 9999});
  EXPECT_EQ(result.stages[0].iterations, 29);
  EXPECT_EQ(result.stages[0].evaluations, 1169);
  EXPECT_NEAR(result.stages[0].value, 5.862, 5e-4);
  EXPECT_EQ(result.stages[1].iterations, 5);
  EXPECT_EQ(result.stages[1].evaluations, 403);
  EXPECT_NEAR(result.stages[1].value, 7.939, 5e-4);
}

/// A rotated ellipsoid whose axes differ by a factor `ratio`, with its maximum, 0, at the origin.
Objective ellipsoid(double ratio) {
  return [ratio](std::span<const double> x) {
    const auto m = static_cast<double>(x.size());
    const double mean = std::accumulate(x.begin(), x.end(), 0.0) / m;
    double sum = 0;
    for (int i = 0; i < std::ssize(x); ++i) {
      sum -= std::pow(std::pow(ratio, i / (m - 1)) * (x[i] - 2 * mean), 2);
    }
    return sum;
  };
}

TEST(CmaEs, LearnsARotatedEllipsoid) {
  Problem problem({{.rows = 10}}, ellipsoid(1e3));
  const Episode episode{.chain = {"cma-es"}, .start = std::vector(10, 1.0), .budget = 8000};
  EXPECT_GT(problem.run(episode).value, -1e-8);
}

TEST(CmaEs, LearnsTheScalesOfManyVariables) {
  Problem problem({{.rows = 200}}, [](std::span<const double> x) {
    double sum = 0;
    for (int i = 0; i < 200; ++i) sum -= (1 + i * i) * x[i] * x[i];
    return sum;
  });
  const Episode episode{.chain = {"cma-es"}, .start = std::vector(200, 1.0), .budget = 50000};
  EXPECT_GT(problem.run(episode).value, -1e-4);
}

TEST(CmaEs, CarriesOnFromItsMemory) {
  Problem problem({{.rows = 10}}, ellipsoid(1e3));
  Episode episode{.chain = {"cma-es"}, .start = std::vector(10, 1.0), .budget = 400};
  episode.remember = true;
  double best = no_value;
  for (; episode.seed < 20; ++episode.seed) {
    const EpisodeResult result = problem.run(episode);
    episode.memory = result.memory;
    best = std::max(best, result.value);
  }
  EXPECT_GT(best, -1e-8);
}

TEST(NoiseTest, EndsASearchAtTheNoiseLevelAndSoonerThanATinyTolerance) {
  const Objective smooth = ellipsoid(3);
  Problem problem({{.rows = 3}}, [&](std::span<const double> x) {
    std::uint64_t hash = 0;
    for (const double value : x) hash = derive_seed(hash, std::bit_cast<std::uint64_t>(value));
    return smooth(x) - 20 + 1e-10 * Random(hash).normal();
  });
  for (const char* name : {"ad", "mds", "nelder-mead"}) {
    Episode episode{.chain = {name}, .start = {1, 2, 3}, .budget = 99999, .tuning = {.tol = 5e-16}};
    const EpisodeResult tight = problem.run(episode);
    episode.tuning.stop_noise = 1e5;
    const EpisodeResult noisy = problem.run(episode);
    EXPECT_TRUE(noisy.stages[0].converged) << name;
    EXPECT_NEAR(noisy.value, -20, 1e-3) << name;
    EXPECT_LT(noisy.stages[0].iterations, tight.stages[0].iterations) << name;
  }
}

/// What every optimizer promises.
class Contract : public ::testing::TestWithParam<std::string> {
 protected:
  static EpisodeResult run(Problem& problem, const std::vector<double>& start, std::int64_t budget,
                           std::uint64_t seed = 1) {
    return problem.run({.chain = {GetParam()}, .start = start, .seed = seed, .budget = budget});
  }
};

TEST_P(Contract, NeverOvershootsItsBudgetAndSpendsItUnlessItConverges) {
  for (const int budget : {0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 17, 100, 333}) {
    Problem problem({{.rows = 5}}, bowl(3));
    const EpisodeResult result = run(problem, {1, -2, 0, 4, 5}, budget);
    EXPECT_EQ(result.evaluations, problem.calls);
    EXPECT_LE(problem.calls, budget);
    EXPECT_TRUE(problem.calls == budget || result.stages.at(0).converged) << budget;
  }
}

TEST_P(Contract, EvaluatesItsStartFirst) {
  Problem problem({{.rows = 3}}, bowl(3));
  const std::vector<double> start{0.1, -2, 7};
  EXPECT_EQ(run(problem, start, 1).best, start);
}

TEST_P(Contract, GivesTheSameResultForTheSameSeed) {
  Problem problem({{.rows = 3, .cols = 3}}, growth(3, true));
  const std::vector<double> start = draw_start("random", problem.layout, 5);
  const EpisodeResult first = run(problem, start, 2000, 7);
  const EpisodeResult second = run(problem, start, 2000, 7);
  EXPECT_EQ(first.best, second.best);
  EXPECT_EQ(first.evaluations, second.evaluations);
}

TEST_P(Contract, ShowsTheFunctionOnlyPointsWithinLimitsAndStructure) {
  const std::vector<Shape> shapes{{.rows = 2, .lo = -1, .hi = 0.5, .smallest = 1e-3},
                                  {.integer = true, .lo = 2, .hi = 9},
                                  {.rows = 2, .increasing = true},
                                  {.lo = 4, .hi = 4}};
  Problem problem(shapes, [](std::span<const double> x) {
    for (const double value : x.first(2)) {
      EXPECT_TRUE(value >= -1 && value <= 0.5 && (value == 0 || std::abs(value) >= 1e-3));
    }
    EXPECT_TRUE(x[2] >= 2 && x[2] <= 9 && x[2] == std::round(x[2]));
    EXPECT_LT(x[3], x[4]);
    EXPECT_EQ(x[5], 4);
    return x[0] - x[1] + x[2] - std::abs(x[3] - x[4]);
  });
  EXPECT_GT(run(problem, {0, 0, 2, 0, 1, 4}, 2000).value, 1);
}

TEST_P(Contract, ClimbsWithOneVariable) {
  Problem problem({Shape{}}, bowl(1.5));
  EXPECT_GT(run(problem, {-1}, 3000).value, -1e-2);
}

TEST_P(Contract, LeavesAStartOnEitherBoundOfARangeOfAnySize) {
  for (const double size : {1e-9, 1.0, 1e9}) {
    for (const double bound : {size, 2 * size}) {
      Problem problem({{.rows = 2, .lo = size, .hi = 2 * size}}, bowl(1.4 * size));
      EXPECT_GT(run(problem, {bound, bound}, 3000).value, -0.02 * size * size) << bound;
    }
  }
}

TEST_P(Contract, ClimbsBesideAVariableThatIsFixedAtZero) {
  Problem problem({{.rows = 2}, {.lo = 0, .hi = 0, .smallest = 0}}, bowl(1));
  EXPECT_GT(run(problem, {3, 3, 0}, 3000).value, -1.02);
}

TEST_P(Contract, LeavesARejectedStart) {
  const Objective objective = bowl(2);
  Problem problem({{.rows = 2}}, [&](std::span<const double> x) {
    return x[0] == 1 && x[1] == 1 ? no_value : objective(x);
  });
  EXPECT_GT(run(problem, {1, 1}, 3000).value, -1);
}

TEST_P(Contract, EndsWithNothingWhenEveryInputIsRejected) {
  Problem problem({{.rows = 2}}, [](std::span<const double>) { return no_value; });
  const EpisodeResult result = run(problem, {1, 1}, 3000);
  EXPECT_EQ(result.value, no_value);
  EXPECT_TRUE(result.best.empty());
}

TEST_P(Contract, NeverTakesNanOrInfinityForItsBest) {
  for (const double failure : {std::nan(""), HUGE_VAL}) {
    Problem problem({{.rows = 2}},
                    [&](std::span<const double> x) { return x[0] > 1 ? failure : x[0]; });
    const EpisodeResult result = run(problem, {0.5, 0.5}, 3000);
    EXPECT_GT(problem.failures, 0);
    EXPECT_GT(result.value, 0.5);
    EXPECT_LE(result.value, 1);
  }
}

TEST_P(Contract, StaysFiniteOnAnUnboundedObjective) {
  Problem problem({{.rows = 2, .smallest = 0, .largest = HUGE_VAL}}, [](std::span<const double> x) {
    EXPECT_TRUE(std::isfinite(x[0]) && std::isfinite(x[1]));
    return x[0];
  });
  EXPECT_GT(run(problem, {1, 1}, 20000).value, 2);
}

TEST_P(Contract, ClimbsOnIntegersAndInHalfPrecision) {
  Problem integers({{.rows = 2, .integer = true}}, bowl(3));
  EXPECT_GE(run(integers, {6, 1}, 3000).value, -2);
  Problem half({{.rows = 2, .smallest = 1e-2, .largest = 1e2}}, bowl(1), Precision::binary16);
  EXPECT_GT(run(half, {0.1, 3}, 3000).value, -0.1);
}

TEST_P(Contract, CopesWithTenThousandVariables) {
  Problem problem({{.rows = 100, .cols = 100}}, bowl(1));
  EXPECT_GT(run(problem, draw_start("random", problem.layout, 1), 40).value, no_value);
}

std::vector<std::string> optimizer_names() {
  std::vector<std::string> names;
  for (const Described& optimizer : optimizer_catalogue()) names.emplace_back(optimizer.name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Every, Contract, ::testing::ValuesIn(optimizer_names()),
                         [](const auto& info) {
                           std::string name = info.param;
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

}  // namespace
}  // namespace worstcase::testing
