#include "suite/verdict.hpp"

#include <gtest/gtest.h>

#include "suite/code_comparison.hpp"

namespace worstcase {
namespace {

const Rules rules{.tolerance = 10, .noise = 1e-14};

NamedTexts code(const std::string& hash, const std::string& path = "/lib/libf.so") {
  return {file_entry("libf.so", path, hash)};
}

Observation scoring(const std::string& id, double value, Earlier earlier = {}) {
  return {.id = id, .value = value, .score = value, .earlier = std::move(earlier)};
}

/// The baseline is 1, which the stored input gave and still gives.
struct VerdictTest : testing::Test {
  Expectations expected{.baseline = 1, .scores = {{"stored", 1}}, .environment = code("old")};
  Evidence evidence{.stored = {scoring("stored", 1)}, .environment = code("old")};

  Verdict on_finding(double value, Earlier earlier = {}, double climb = 0) {
    evidence.found = {scoring("found", value, std::move(earlier))};
    return decide(rules, expected, climb, evidence).verdict;
  }
};

TEST_F(VerdictTest, ALeapOnUnchangedCodeIsNewsAndMovesTheBaseline) {
  EXPECT_EQ(on_finding(1e6), Verdict::new_worst);
  const RunVerdict result = decide(rules, expected, 0, evidence);
  EXPECT_EQ(result.baseline, 1e6);
  EXPECT_NEAR(result.climb, 6, 1e-9);
}

TEST_F(VerdictTest, AnotherHashIsAChangeThoughEveryStoredInputReplays) {
  evidence.environment = code("new");
  EXPECT_EQ(on_finding(11), Verdict::regressed);
  EXPECT_EQ(decide(rules, expected, 0, evidence).baseline, 1);
  EXPECT_EQ(on_finding(9), Verdict::ok);
}

TEST_F(VerdictTest, AFileThatHasOnlyMovedIsNoChange) {
  evidence.environment = code("old", "/elsewhere/libf.so");
  EXPECT_FALSE(has_changed(expected, evidence));
}

TEST_F(VerdictTest, AnotherParameterIsAChange) {
  expected.environment.emplace_back("target", "lu (pivot=true)");
  evidence.environment.emplace_back("target", "lu (pivot=false)");
  EXPECT_EQ(on_finding(1e6), Verdict::regressed);
}

TEST_F(VerdictTest, TheOldBuildHasTheLastWord) {
  evidence.environment = code("new");
  EXPECT_EQ(on_finding(1e6, {Earlier::as_bad, 1e6}), Verdict::new_worst);
  EXPECT_EQ(on_finding(1e6, {Earlier::better, 1}, 16), Verdict::regressed);
  EXPECT_EQ(on_finding(1e-3, {Earlier::better, 1e-16}), Verdict::regressed);
}

TEST_F(VerdictTest, WithoutItAClimbExcusesAStepOfTwiceItsDecades) {
  evidence.environment = code("new");
  EXPECT_EQ(on_finding(1e5, {}, 3), Verdict::new_worst);
  EXPECT_EQ(on_finding(1e7, {}, 3), Verdict::regressed);
}

TEST_F(VerdictTest, ARiseWithinTheNoiseIsPlainOk) {
  EXPECT_EQ(on_finding(1.2), Verdict::new_worst);
  evidence.scatter = 0.5;
  EXPECT_EQ(on_finding(1.2), Verdict::ok);
  expected = {.baseline = 1e-16, .environment = code("old")};
  evidence = {.environment = code("old")};
  EXPECT_EQ(on_finding(5e-15), Verdict::ok);
}

TEST_F(VerdictTest, AFailureIsRedUntilItIsAccepted) {
  const Failure crash{FindingKind::crash, "signal 11"};
  evidence.found = {{.id = "found", .failure = crash}};
  EXPECT_EQ(decide(rules, expected, 0, evidence).verdict, Verdict::failed);
  expected.accepted = {likeness_of({FindingKind::crash, "signal 12"})};
  EXPECT_EQ(decide(rules, expected, 0, evidence).verdict, Verdict::known);
  evidence.stored[0] = {.id = "stored", .failure = crash};
  EXPECT_EQ(decide(rules, expected, 0, evidence).verdict, Verdict::regressed);
}

TEST(Verdict, ARunWithNoValueIsAnError) {
  EXPECT_EQ(decide(rules, {}, 0, {}).verdict, Verdict::error);
}

double climb_after(const std::vector<double>& climbs) {
  std::vector<Night> nights;
  nights.reserve(climbs.size());
  std::vector<const Night*> history;
  for (const double climb : climbs) history.push_back(&nights.emplace_back(Night{.climb = climb}));
  return recent_climb(history);
}

TEST(Verdict, AHistoryHasSettledTwoRunsAfterALoneLeapOrFiveAfterTheLastOfSeveral) {
  EXPECT_EQ(climb_after({0, 3, 0}), 3);
  EXPECT_EQ(climb_after({0, 3, 0, 0}), 0);
  EXPECT_EQ(climb_after({4, 3, 0, 0}), 4);
  EXPECT_EQ(climb_after({4, 3, 0, 0, 0, 0, 0}), 0);
}

TEST(Verdict, TheBuildsToAskAreTheGreenOnesSinceTheLastAcceptance) {
  const auto night = [](const std::string& hash, Verdict verdict, bool acceptance = false) {
    return StoredNight{hash,
                       {.run = {.time = hash, .verdict = verdict, .acceptance = acceptance},
                        .expected = {.environment = code(hash)}}};
  };
  const std::vector nights{night("a", Verdict::ok),        night("b", Verdict::known, true),
                           night("c", Verdict::ok),        night("c", Verdict::ok),
                           night("d", Verdict::regressed), night("e", Verdict::ok)};
  std::string asked;
  for (const Night* build : earlier_builds(nights, "", code("e"))) asked += build->run.time;
  EXPECT_EQ(asked, "bce");
}

TEST(Survey, WhatIsOrdinaryIsTheLowestLargeCluster) {
  std::vector<double> values(100, 1e-16);
  std::fill_n(values.begin(), 60, 1.0);
  values[0] = 1e-30;
  EXPECT_EQ(ordinary_level(values), 1e-16);
  std::fill_n(values.begin() + 5, 95, 0.0);
  EXPECT_EQ(ordinary_level(values), 0);
  EXPECT_EQ(ordinary_level(std::vector(10, 1e15)), 4);
}

TEST(Survey, ARecordReadsBackAndADamagedOneIsEmpty) {
  const Shape shape{2, 1};
  const Layout layout({&shape, 1});
  SurveyRecord record{Survey(layout).record().inputs, 0.5, {"1", "2b?3"}};
  const Survey survey(layout, record);
  ASSERT_EQ(survey.size(), 17);
  EXPECT_EQ(survey.ceiling(11), 0.5);
  EXPECT_EQ(survey.ceiling(12), 50);
  EXPECT_EQ(survey.ceiling(13), HUGE_VAL);
  EXPECT_EQ(survey.record().levels, std::vector<std::string>{"12b?3"});
  for (const char* damaged : {"99999999999999999999999", "3-4"}) {
    record.levels = {damaged};
    EXPECT_EQ(Survey(layout, record).size(), 0);
  }
}

TEST(InputSample, ManyInputsOfOneDecadeCrowdOutNoneOfAnother) {
  InputSample sample;
  sample.add(std::vector{0.5, 0.5}, 1e5);
  for (int i = 0; i < 20'000; ++i)
    sample.add(std::vector{1.0 + i % 200, 1.0 + (i - i % 200)}, 1e15);
  const std::vector<SampledInput> inputs = sample.inputs();
  EXPECT_LT(inputs.size(), 5000);
  EXPECT_EQ(inputs.back().value, 1e5);
}

}  // namespace
}  // namespace worstcase
