// Values in exact arithmetic from MPFR, and what casts do to them.
#include <gtest/gtest.h>

#include <worstcase/numerics/casts.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/settle.hpp>

namespace worstcase {
namespace {

Settled settled(const std::function<Number()>& formula) {
  return settle([&](MpfrArithmetic& /*mpfr*/) { return formula(); }, 128);
}

/// A few random operations, among them some that cancel.
Number random_program(int seed) {
  Random random(seed);
  std::vector<Number> values{random.normal(), std::ldexp(random.normal(), -random.below(60)), 1};
  for (int step = 0; step < 6; ++step) {
    int operation = random.chance(0.5) ? random.below(4) : random.below(detail::operation_count);
    if (operation == WC_LDEXP || operation == WC_NEXTAFTER) operation = WC_SUBTRACT;
    const Number b = values[random.below(values.size())];
    const Number c = values[random.below(values.size())];
    const bool tame = std::abs(values.back().approximation()) < 1e3;
    values.push_back(Number::apply(tame ? operation : WC_DIVIDE, values.back(), b, c));
  }
  return values.back();
}

TEST(Ball, HoldsWhatAFarHigherPrecisionGives) {
  int bounded = 0;
  for (int seed = 0; seed < 5000; ++seed) {
    MpfrArithmetic coarse(53);
    MpfrArithmetic fine(600);
    const ArithmeticScope scope(&coarse);
    const Number centre = random_program(seed);
    const double exponent = coarse.error_exponent(centre);
    if (coarse.doubt() > -HUGE_VAL || exponent == HUGE_VAL || !isfinite(centre)) continue;
    ++bounded;
    const ArithmeticScope fine_scope(&fine);
    ASSERT_TRUE(abs(random_program(seed) - centre) <= exp2(Number(exponent))) << seed;
  }
  EXPECT_GT(bounded, 2500);
}

TEST(Settle, TakesOneRunWhereNothingIsLost) {
  const Settled third = settled([] { return Number(1) / 3; });
  EXPECT_EQ(third.value, 1.0 / 3);
  EXPECT_EQ(third.runs, 1);
}

TEST(Settle, RaisesThePrecisionUntilALostTermIsSeen) {
  for (const int exponent : {200, 1000, 20000}) {
    const auto lost = [&] { return (1 + ldexp(Number(1), -exponent)) - 1; };
    EXPECT_EQ(settled([&] { return ldexp(lost(), exponent); }).value, 1);
    EXPECT_EQ(settled([&] { return ldexp(1 / lost(), -exponent); }).value, 1);
    EXPECT_EQ(settled([&] { return floor(ldexp(lost(), exponent) + 0.5); }).value, 1);
    EXPECT_EQ(settled([&] { return ldexp(lost(), exponent) > 0.5; }).value, 1);
  }
  EXPECT_FALSE(settled([] { return ldexp((1 + ldexp(Number(1), -99999)) - 1, 99999); }).value);
}

TEST(Settle, EndsOnTiesAndOnIterationsToConvergence) {
  EXPECT_EQ(settled([] { return fmax(Number(1) / 3 * 3, 1) > 2; }).value, 0);
  EXPECT_EQ(settled([] { return sqrt(Number(2)) * sqrt(Number(2)) - 2; }).value, 0);
  const Settled e = settled([] {
    Number sum = 0;
    Number term = 1;
    for (int k = 1; sum + term != sum; term /= k++) sum += term;
    return sum;
  });
  EXPECT_EQ(e.value, M_E);
  EXPECT_LE(e.runs, 3);
}

CastEffect effect_of(const std::function<Number(Number)>& f) {
  return effect_of_casts([&](wc_arithmetic& /*probe*/) { return std::vector{f(2.3)}; }, 128);
}

TEST(Casts, HideArithmeticOnlyIfTheResultFollowsThem) {
  using enum CastEffect;
  EXPECT_EQ(effect_of([](Number x) { return x + std::sqrt(double(x)); }), hiding);
  EXPECT_EQ(effect_of([](Number x) { return x * float(x); }), hiding);
  EXPECT_EQ(effect_of([](Number x) { return x * double(x / 3); }), hiding);
  EXPECT_EQ(effect_of([](Number x) { return double(x) > 1 ? x / 3 : x; }), none);
  EXPECT_EQ(effect_of([](Number x) { return x / int(x * 3); }), none);
  EXPECT_EQ(effect_of([](Number x) { return x / int(double(x) * 3); }), uncertain);
  const auto newton = [](Number x) {
    const Number seed = std::sqrt(double(x));
    return (seed + x / seed) / 2;
  };
  EXPECT_EQ(effect_of(newton), uncertain);
}

}  // namespace
}  // namespace worstcase
