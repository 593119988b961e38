// Expected values are those of Moré and Wild, "Estimating computational noise", 2011.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>

#include <worstcase/error.hpp>
#include <worstcase/numerics/noise.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

const std::vector<double> table_3_1 = {1.003, 1.01054, 1.02023, 1.03225, 1.04092, 1.0493, 1.05882};

/// The statistics of the paper's Tables 5.1 and 5.2.
struct Trials {
  double rms = 0;
  double failures = 0;  ///< The share with no level, or none within a factor 4 of the rms.
};

Trials over_directions(const std::function<double(std::span<const double>)>& f,
                       const std::vector<double>& x, int m, int directions, Random& random) {
  std::vector<double> levels;
  std::vector<double> p(x.size());
  for (int trial = 0; trial < directions; ++trial) {
    for (double& entry : p) entry = random.uniform();
    const auto estimate = estimate_noise(f, x, p, {.points = m + 1, .step = 1e-6, .tries = 1});
    if (estimate.relative_noise) levels.push_back(*estimate.relative_noise);
  }
  double squares = 0;
  for (const double level : levels) squares += level * level;
  const double rms = std::sqrt(squares / static_cast<double>(levels.size()));
  const auto good = std::count_if(levels.begin(), levels.end(), [&](double level) {
    return level <= 4 * rms && level >= rms / 4;
  });
  return {rms, 1 - static_cast<double>(good) / directions};
}

TEST(Noise, Table31HasOrderTwoAndThePapersLevels) {
  const NoiseEstimate estimate = estimate_noise(table_3_1);
  ASSERT_EQ(estimate.status, NoiseStatus::found);
  EXPECT_EQ(estimate.order, 2);
  EXPECT_NEAR(*estimate.noise, 8.69e-4, 1e-6);
  const std::vector<double> printed = {6.65e-3, 8.69e-4, 7.39e-4, 7.34e-4, 7.97e-4, 8.20e-4};
  ASSERT_EQ(estimate.levels.size(), printed.size());
  for (std::size_t k = 0; k < printed.size(); ++k) {
    EXPECT_NEAR(estimate.levels[k], printed[k], 0.005 * printed[k]);
  }
  EXPECT_NEAR(difference_table(table_3_1, 6)[6][0], -2.49e-2, 1e-4);
}

TEST(Noise, LevelScalesWithTheValuesUpToOverflowAndUnderflow) {
  for (const double scale : {0x1p-1000, -1.0, 0x1p1023}) {
    std::vector<double> values = table_3_1;
    for (double& value : values) value *= scale;
    EXPECT_EQ(estimate_noise(values).noise, *estimate_noise(table_3_1).noise * std::abs(scale));
  }
}

TEST(Noise, PerturbedQuadraticMatchesTable51) {
  Random random(1);
  std::vector<double> x(10);
  for (double& entry : x) entry = random.uniform();
  const auto f = [&](std::span<const double> point) {
    double squares = 0;
    for (const double entry : point) squares += entry * entry;
    return squares * (1 + 1e-3 * random.uniform(0, 2 * std::numbers::sqrt3));
  };
  const Trials six = over_directions(f, x, 6, 10000, random);
  const Trials eight = over_directions(f, x, 8, 10000, random);
  std::printf("m = 6: rms %.3e, %.2f%% failures; m = 8: rms %.3e, %.2f%% failures\n", six.rms,
              100 * six.failures, eight.rms, 100 * eight.failures);
  EXPECT_NEAR(six.rms, 1e-3, 3e-5);
  EXPECT_NEAR(eight.rms, 1e-3, 3e-5);
  EXPECT_LT(six.failures, 0.01);
  EXPECT_LT(eight.failures, 0.001);
}

TEST(Noise, MonteCarloIntegralMatchesTable52) {
  Random random(1);
  const auto present_value = [&](std::span<const double> x) {
    constexpr int samples = 5000;
    double sum = 0;
    for (int sample = 0; sample < samples; ++sample) {
      double rate = 0.1;
      double discount = 1 + rate;
      for (const double sigma : x) {
        rate *= std::exp(sigma * random.normal() - sigma * sigma / 2);
        discount *= 1 + rate;
      }
      sum += 1 / discount;
    }
    return sum / samples;
  };
  const Trials trials = over_directions(present_value, {0.1, 0.1, 0.1}, 8, 150, random);
  std::printf("rms %.3e\n", trials.rms);
  EXPECT_NEAR(trials.rms, 4.8e-4, 0.4e-4);
}

TEST(Noise, ConstantFunctionGetsNoLevel) {
  const NoiseEstimate estimate = estimate_noise([](double) { return 3.0; }, {});
  EXPECT_EQ(estimate.status, NoiseStatus::step_too_small);
  EXPECT_FALSE(estimate.noise);
  EXPECT_NE(estimate.note.find("constant"), std::string::npos);
  EXPECT_FALSE(estimate_noise(std::vector(7, 0.0)).noise);
}

TEST(Noise, NanGetsNoLevelAndThreeValuesAreRefused) {
  const NoiseEstimate estimate = estimate_noise(std::vector{1.0, 1.01, std::nan(""), 1.0, 1.02});
  EXPECT_EQ(estimate.status, NoiseStatus::not_finite);
  EXPECT_FALSE(estimate.noise);
  EXPECT_THROW(estimate_noise(std::vector{1.0, 1.01, 1.0}), InputError);
}

TEST(Noise, ValuesThatStraddleZeroGetAnAbsoluteLevelOnly) {
  std::vector<double> values = table_3_1;
  for (double& value : values) value -= 1.03;
  const NoiseEstimate estimate = estimate_noise(values);
  EXPECT_NEAR(estimate.noise.value_or(0), 8.69e-4, 1e-6);
  EXPECT_FALSE(estimate.relative_noise);
  EXPECT_NE(estimate.note.find("straddle"), std::string::npos);
}

TEST(Noise, CoarseSamplesOfASmoothWaveAreNotTakenForNoise) {
  for (const double step : {0.5, 0.8, 1.0, 1.3}) {
    std::vector<double> values(9);
    for (int i = 0; i < 9; ++i) values[i] = std::sin(0.3 + i * step);
    EXPECT_EQ(estimate_noise(values).status, NoiseStatus::step_too_large) << step;
  }
  const auto estimate = estimate_noise([](double t) { return std::sin(0.3 + t); }, {.step = 2.5});
  EXPECT_LT(estimate.noise.value_or(1), 1e-15);
}

TEST(Noise, StepIsAdjustedFromEitherSide) {
  // Rounding to single precision near 1.5 is uniform noise over a spacing of 2^-23.
  const auto f = [](double t) -> double { return static_cast<float>(std::exp(0.4 + t)); };
  const double expected = 0x1p-23 / std::sqrt(12.0);
  for (const double step : {1e-15, 1e-9, 1.0, 100.0}) {
    const double noise = estimate_noise(f, {.step = step}).noise.value_or(0);
    EXPECT_GT(noise, expected / 4) << step;
    EXPECT_LT(noise, expected * 4) << step;
  }
}

TEST(Noise, ValuesThatAreNothingButErrorAreRecognised) {
  Random random(1);
  const auto estimate = estimate_noise([&](double) { return 1e-16 * random.uniform(); }, {});
  const double expected = 1e-16 / std::sqrt(12.0);
  EXPECT_GT(estimate.noise.value_or(0), expected / 4);
  EXPECT_LT(estimate.noise.value_or(1), expected * 4);
  EXPECT_NE(estimate.note.find("mostly noise"), std::string::npos);
}

TEST(Noise, ComponentsShareTheirEvaluations) {
  Random random(1);
  int evaluations = 0;
  const auto f = [&](double t) {
    ++evaluations;
    return std::vector{1 + t + 1e-3 * random.normal(), 2 - t + 1e-9 * random.normal()};
  };
  const std::vector<NoiseEstimate> estimates = estimate_component_noise(f, {.points = 13});
  EXPECT_EQ(evaluations, 13);
  EXPECT_NEAR(std::log10(estimates.at(0).noise.value_or(1)), -3, 0.6);
  EXPECT_NEAR(std::log10(estimates.at(1).noise.value_or(1)), -9, 0.6);
}

TEST(Noise, SpreadGivesTheMedianAndSaysWhenLevelsDisagree) {
  std::vector<NoiseEstimate> estimates = {{.noise = 16.0}, {}, {.noise = 1.0}, {.noise = 3.0}};
  EXPECT_EQ(spread_of(estimates).found, 3);
  EXPECT_EQ(spread_of(estimates).median, 3);
  EXPECT_TRUE(spread_of(estimates).agree);
  estimates[0].noise = 17;
  EXPECT_FALSE(spread_of(estimates).agree);
}

}  // namespace
}  // namespace worstcase
