#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>

#include <worstcase/reports/profile.hpp>

namespace worstcase {
namespace {

constexpr double u = 0x1p-53;

/// Table I of Dingle and Higham's paper.
const Measures table_1 = {
    {"1", "2"}, {}, {4e-14, 1e-16, 6e-16, 4e-16, 1e-16, 3e-16, 9e-23, 1e-17, 6e-20, 5e-17}};

TEST(Profile, TableOneGivesTheFormulasValuesAndCurvesFromSixAndFourTenths) {
  const Profile profile = profile_of(table_1, Transformation{});
  const double expected[] = {5.55e-18, 1.51e-17, 5.61e-18, 5.31e-17};
  for (int k = 0; k < 4; ++k)
    EXPECT_NEAR(profile.transformed[6 + k], expected[k], 0.004 * expected[k]);
  EXPECT_EQ(profile.transformed[0], 4e-14);
  EXPECT_EQ(share_within(profile, 0, 1), 0.6);
  EXPECT_EQ(share_within(profile, 1, 1), 0.4);
  // The paper reads its Figure 3 as showing the second algorithm to be the more reliable.
  EXPECT_EQ(share_within(profile, 0, 10), 0.8);
  EXPECT_EQ(share_within(profile, 1, 10), 1.0);
  EXPECT_EQ(share_within(profile_of(table_1, std::nullopt), 1, 10), 0.6);
}

TEST(Profile, ZerosTieAndAProblemThatAllFailStaysInTheDenominator) {
  const Measures measures = {{"a", "b"}, {}, {0, 0, HUGE_VAL, HUGE_VAL, 0, 1, 2, HUGE_VAL}};
  const Profile profile = profile_of(measures, std::nullopt);
  EXPECT_EQ(profile.ratios,
            (std::vector{1.0, 1.0, HUGE_VAL, HUGE_VAL, 1.0, HUGE_VAL, 1.0, HUGE_VAL}));
  EXPECT_EQ(share_within(profile, 0, 1e300), 0.75);
  EXPECT_EQ(profile.counts.zeros, 3);
  EXPECT_EQ(profile.counts.ties, 1);
  EXPECT_EQ(profile.counts.failures, 3);
  EXPECT_EQ(profile.counts.all_failed, 1);
}

TEST(Profile, ARatioThatOverflowsIsNoFailure) {
  const Profile profile = profile_of({{"a", "b"}, {}, {1e-300, 1e300}}, std::nullopt);
  EXPECT_TRUE(std::isfinite(profile.ratios[1]));
}

/// Errors where rounding is most likely to merge or swap them: tiny, adjacent, and around u.
double awkward_error() {
  double error =
      *rc::gen::element(0.0, 5e-324, 1e-40, 1e-20, 0.3 * u, u * (1 - 0x1p-51), u, 1e-8, HUGE_VAL);
  for (int k = *rc::gen::resize(100, rc::gen::inRange(0, 4)); k > 0; --k) {
    error = std::nextafter(error, HUGE_VAL);
  }
  return error;
}

TEST(Profile, TransformingNeverReversesAnOrderNorChangesAWinner) {
  EXPECT_TRUE(rc::check([] {
    Measures measures{{"a", "b", "c", "d"}};
    for (int k = 0; k < 200; ++k) measures.values.push_back(awkward_error());
    const Transformation transformation{u, *rc::gen::element(1e-12, 0.001, 0.05, 0.3, 0.7, 1.0)};
    const Profile profile = profile_of(measures, transformation);
    const std::vector<double>& raw = measures.values;
    for (std::size_t i = 0; i < raw.size(); ++i) {
      bool best = raw[i] < HUGE_VAL;
      for (std::size_t j = i / 4 * 4; j < i / 4 * 4 + 4; ++j) {
        best = best && raw[i] <= raw[j];
        if (raw[i] > raw[j]) continue;
        RC_ASSERT(profile.transformed[i] <= profile.transformed[j]);
        RC_ASSERT(profile.ratios[i] <= profile.ratios[j]);
      }
      RC_ASSERT((profile.ratios[i] == 1) == best);
      RC_ASSERT(profile.transformed[i] >= raw[i]);
    }
  }));
}

}  // namespace
}  // namespace worstcase
