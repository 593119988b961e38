#include <gmpxx.h>
#include <gtest/gtest.h>

#include <bit>
#include <fstream>

#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/validated/interval_newton.hpp>

namespace worstcase {
namespace {

/// Reads the next `[lo,hi]`, `[empty]` or `[entire]` of a line of the test suite.
Interval next_interval(const std::string& line, std::size_t& at) {
  const char* text = line.c_str() + line.find('[', at) + 1;
  at = line.find(']', at) + 1;
  if (text[0] == 'e') return text[1] == 'm' ? Interval::none() : Interval::entire();
  char* comma = nullptr;
  const double lo = std::strtod(text, &comma);
  return {lo, std::strtod(std::strchr(comma, ',') + 1, nullptr)};
}

TEST(Interval, ContainsEveryIeee1788CaseAndIsTightForTheBasicOperations) {
  const char* data = std::getenv("WORSTCASE_TEST_DATA");
  std::ifstream file(std::string(data != nullptr ? data : "") + "/itf1788/libieeep1788_elem.itl");
  if (!file) GTEST_SKIP() << "needs WORSTCASE_TEST_DATA";
  const std::map<std::string, int> tight{
      {"add", WC_ADD},    {"sub", WC_SUBTRACT}, {"mul", WC_MULTIPLY}, {"div", WC_DIVIDE},
      {"sqr", WC_SQUARE}, {"sqrt", WC_SQRT},    {"recip", WC_DIVIDE}, {"neg", WC_NEGATE},
      {"abs", WC_ABS},    {"min", WC_MIN},      {"max", WC_MAX},      {"floor", WC_FLOOR},
      {"ceil", WC_CEIL}};
  std::map<std::string, int> offered{{"fma", WC_FMA},     {"pow", WC_POW},   {"pown", WC_POW},
                                     {"exp", WC_EXP},     {"log", WC_LOG},   {"log2", WC_LOG2},
                                     {"log10", WC_LOG10}, {"sin", WC_SIN},   {"cos", WC_COS},
                                     {"tan", WC_TAN},     {"asin", WC_ASIN}, {"acos", WC_ACOS},
                                     {"atan", WC_ATAN},   {"sinh", WC_SINH}, {"atan2", WC_ATAN2},
                                     {"cosh", WC_COSH},   {"tanh", WC_TANH}};
  offered.insert(tight.begin(), tight.end());
  int cases = 0;
  bool decorated = false;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("testcase")) decorated = line.find("_dec_") != std::string::npos;
    std::string name;
    std::istringstream(line) >> name;
    if (decorated || !offered.contains(name)) continue;
    std::size_t at = 0;
    std::vector<Interval> x;
    if (name == "recip") x.emplace_back(1);
    while (line.find('[', at) < line.find('=')) x.push_back(next_interval(line, at));
    if (name == "pown") x.emplace_back(std::stod(line.substr(at)));
    x.resize(3);
    const Interval expected = next_interval(line, at);
    const Interval result = apply_to_intervals(offered[name], x[0], x[1], x[2]);
    EXPECT_TRUE(result.contains(expected)) << line << " gave " << result.lo << ", " << result.hi;
    EXPECT_TRUE(!tight.contains(name) || expected.contains(result)) << line;
    ++cases;
  }
  EXPECT_GT(cases, 3000);
  RecordProperty("cases", cases);
}

double any_double(Random& random) {
  const double x = std::bit_cast<double>(random.bits() >> (random.chance(0.2) ? 9 : 0));
  return std::isfinite(x) && x != 0 ? x : 1;
}

/// Whether x holds the number, and has no double strictly inside it.
bool is_tight_around(Interval x, const mpq_class& exact) {
  if (x.is_point()) return exact == x.lo;
  return (std::isinf(x.lo) || exact > x.lo) && (std::isinf(x.hi) || exact < x.hi) &&
         std::nextafter(x.lo, x.hi) == x.hi;
}

TEST(Interval, BasicOperationsAreTightAroundExactRationalsFromUnderflowToOverflow) {
  Random random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const double a = any_double(random);
    const double b = random.chance(0.5) ? any_double(random) : a * random.uniform(-1, 1);
    const mpq_class exact(a);
    ASSERT_TRUE(is_tight_around(Interval(a) + b, exact + b)) << a << " " << b;
    ASSERT_TRUE(is_tight_around(Interval(a) * b, exact * b)) << a << " " << b;
    ASSERT_TRUE(b == 0 || is_tight_around(Interval(a) / b, exact / b)) << a << " " << b;
    const Interval root = sqrt(abs(Interval(a)));
    ASSERT_TRUE(mpq_class(root.lo) * root.lo <= abs(exact) &&
                abs(exact) <= mpq_class(root.hi) * root.hi);
    ASSERT_LE(root.hi, std::nextafter(root.lo, HUGE_VAL));
  }
}

TEST(Interval, EveryFunctionContainsItsValuesOverIntervalsOfAnyScale) {
  Random random(3);
  const auto draw = [&] {
    const int spread = random.chance(0.8) ? 4 : 200;
    return std::ldexp(random.chance(0.3) ? random.below(5) - 2 : random.normal(),
                      random.below(2 * spread) - spread);
  };
  const auto around = [&](double x) {
    return Interval(x - random.below(2) * std::abs(draw()), x + random.below(2) * std::abs(draw()));
  };
  MpfrArithmetic precise(100);
  for (int trial = 0; trial < 40000; ++trial) {
    const int operation = trial % detail::operation_count;
    if (operation == WC_LDEXP || operation == WC_NEXTAFTER) continue;
    const std::array<wc_number, 3> x{{{draw(), nullptr}, {draw(), nullptr}, {0, nullptr}}};
    const double value =
        Number::adopt(precise.apply(&precise, operation, x.data())).approximation();
    const Interval result = apply_to_intervals(operation, around(x[0].value), around(x[1].value));
    ASSERT_TRUE(!std::isfinite(value) || result.contains(value)) << trial;
  }
}

TEST(Interval, BoundsArePrintedOutwards) {
  EXPECT_EQ(lower_bound_text(0.1, 5), "0.1");  // The double lies just above 1/10.
  EXPECT_EQ(upper_bound_text(0.1, 5), "0.10001");
  EXPECT_EQ(lower_bound_text(-0.1, 5), "-0.10001");
  EXPECT_EQ(upper_bound_text(8), "8");
}

TEST(Interval, TheLecturesThreeFormsOfOneQuadraticGiveItsThreeRanges) {
  const Interval x(-2, 1);
  EXPECT_EQ(square(x) - x + 1, Interval(0, 7));
  EXPECT_EQ(x * (x - 1) + 1, Interval(-2, 7));
  EXPECT_EQ(square(x - 0.5) + 0.75, Interval(0.75, 7));
}

TEST(IntervalNewton, FindsAndProvesEveryRootOfTheSine) {
  const auto roots =
      find_roots([](Interval x) { return apply_to_intervals(WC_SIN, x); },
                 [](Interval x) { return apply_to_intervals(WC_COS, x); }, {-10, 10});
  ASSERT_EQ(roots.size(), 7U);
  for (int k = 0; k < 7; ++k) {
    EXPECT_TRUE(roots[k].unique);
    EXPECT_TRUE(roots[k].enclosure.contains(static_cast<double>((k - 3) * std::acos(-1.0L))));
    EXPECT_LT(roots[k].enclosure.width(), 1e-14);
  }
}

TEST(IntervalNewton, ADoubleRootIsOnlyPossible) {
  const auto roots = polynomial_roots(std::array{1.0, -5.0, 7.0, -3.0});  // (x - 1)^2 (x - 3)
  ASSERT_EQ(roots.size(), 2U);
  EXPECT_TRUE(roots[0].enclosure.contains(1.0) && !roots[0].unique);
  EXPECT_LT(roots[0].enclosure.width(), 1e-12);
  EXPECT_TRUE(roots[1].enclosure.contains(3.0) && roots[1].unique);
  EXPECT_FALSE(polynomial_roots(std::array{1.0, 0.0, 0.0}).at(0).unique);
  EXPECT_TRUE(polynomial_roots(std::array{1.0, 0.0}).at(0).unique);
}

TEST(IntervalNewton, TellsANearMissFromAClosePairOfRoots) {
  EXPECT_TRUE(polynomial_roots(std::array{1.0, -2.0, 1 + 0x1p-52}).empty());
  const auto roots = polynomial_roots(std::array{1.0, -2.0, 1 - 0x1p-52});
  ASSERT_EQ(roots.size(), 2U);
  EXPECT_TRUE(roots[0].unique && roots[0].enclosure.contains(1 - 0x1p-26));
  EXPECT_TRUE(roots[1].unique && roots[1].enclosure.contains(1 + 0x1p-26));
}

TEST(IntervalNewton, WhatIsLeftAtTheStepLimitIsKept) {
  const auto roots = find_roots([](Interval x) { return square(x) - 2; },
                                [](Interval x) { return 2 * x; }, {-9, 9}, 0);
  ASSERT_EQ(roots.size(), 1U);
  EXPECT_EQ(roots[0].enclosure, Interval(-9, 9));
  EXPECT_FALSE(roots[0].unique);
}

TEST(IntervalNewton, CountsTheRootsOfACubicAsItsExactDiscriminantDoes) {
  Random random(2);
  for (int trial = 0; trial < 500; ++trial) {
    std::array<double, 4> p{1};
    for (int k = 1; k < 4; ++k)
      p[k] = std::ldexp(random.normal(), random.below(trial / 3 + 1) - trial / 6);
    const mpq_class a(p[1]);
    const mpq_class b(p[2]);
    const mpq_class c(p[3]);
    const mpq_class discriminant =
        18 * a * b * c - 4 * a * a * a * c + a * a * b * b - 4 * b * b * b - 27 * c * c;
    const auto sign_at = [&](const mpq_class& x) { return sgn(((x + a) * x + b) * x + c); };
    const auto roots = polynomial_roots(p);
    ASSERT_EQ(roots.size(), discriminant > 0 ? 3U : 1U) << trial;
    for (const Root& root : roots) {
      ASSERT_TRUE(root.unique) << trial;
      ASSERT_LE(sign_at(root.enclosure.lo) * sign_at(root.enclosure.hi), 0);
      ASSERT_LE(root.enclosure.width(), 0x1p-50 * root.enclosure.magnitude());
    }
  }
}

}  // namespace
}  // namespace worstcase
