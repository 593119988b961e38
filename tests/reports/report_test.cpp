#include <gtest/gtest.h>

#include <bit>
#include <cmath>

#include <worstcase/numerics/random.hpp>
#include <worstcase/reports/report_json.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

TEST(ReportJson, GivesBackEveryBit) {
  Random random(1);
  Array A = Array::zeros(40, 50, true);
  for (double& x : A.data) {
    do x = std::bit_cast<double>(random.bits());
    while (std::isnan(x));
  }
  A(0, 0) = -0.0;
  A(1, 0) = 5e-324;
  A(2, 0) = -HUGE_VAL;
  Report report{.worst = Worst{0.1, {{"A", A}}}};
  report.search.seed = UINT64_MAX;
  report.target.parameters = {
      {"n", std::int64_t{-4}}, {"cap", 1e13}, {"none", HUGE_VAL}, {"s", "4"}};
  const Report again = parse_report(to_json(report), "r.json");
  const std::vector<double>& data = again.worst.value().inputs.at(0).value.data;
  ASSERT_EQ(data.size(), A.data.size());
  for (std::size_t k = 0; k < data.size(); ++k) {
    ASSERT_EQ(std::bit_cast<std::uint64_t>(data[k]), std::bit_cast<std::uint64_t>(A.data[k]));
  }
  EXPECT_EQ(again.search.seed, UINT64_MAX);
  EXPECT_EQ(to_json(again), to_json(report));
}

TEST(ReportText, WritesNumbersAsPeopleDo) {
  EXPECT_EQ(brief(122626.1), "1.226e5");
  EXPECT_EQ(brief(1e-12), "1e-12");
  EXPECT_EQ(brief(4.132517), "4.1325");
  EXPECT_EQ(grouped(-1234567), "-1,234,567");
}

TEST(ReportText, NeverShowsAValueAsEqualToTheThresholdThatItPasses) {
  Report report{{"lu", "growth"}, {}, Worst{8.000001}, {Finding{}}};
  report.target.fails_above = 8;
  EXPECT_EQ(verdict(report), "Finding in lu: growth is 8.000001, above the threshold of 8.");
}

TEST(ReportText, KeepsLettersButNoControlOfATerminal) {
  EXPECT_EQ(printable("\u03ba \x1b[2J\r\xff\u009b"), "\u03ba ?[2J???");
}

}  // namespace
}  // namespace worstcase
