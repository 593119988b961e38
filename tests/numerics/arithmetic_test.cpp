// Number, the low precisions and MPFR.
#include <gtest/gtest.h>
#include <mpfr.h>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

/// MPFR's rounding to a format, subnormal numbers included, of a * b + c.
double reference_fma(const Format& format, double a, double b, double c) {
  mpfr_t exact;
  mpfr_t rounded;
  mpfr_init2(exact, 1200);
  mpfr_init2(rounded, format.digits);
  mpfr_set_d(exact, a, MPFR_RNDN);
  mpfr_mul_d(exact, exact, b, MPFR_RNDN);
  mpfr_add_d(exact, exact, c, MPFR_RNDN);
  const int inexact = mpfr_set(rounded, exact, MPFR_RNDN);
  const mpfr_exp_t least = mpfr_get_emin();
  const mpfr_exp_t most = mpfr_get_emax();
  mpfr_set_emin(3 - format.max_exponent - format.digits);
  mpfr_set_emax(format.max_exponent + 1);
  mpfr_subnormalize(rounded, mpfr_check_range(rounded, inexact, MPFR_RNDN), MPFR_RNDN);
  const double result = mpfr_get_d(rounded, MPFR_RNDN);
  mpfr_set_emin(least);
  mpfr_set_emax(most);
  mpfr_clears(exact, rounded, nullptr);
  return result;
}

/// Spans the format's range and beyond, with few enough bits that ties are common.
double any_number(const Format& format, Random& random) {
  const int bits = format.digits + random.below(4);
  const int span = format.max_exponent + format.digits + 3;
  const double significand = std::floor(std::ldexp(random.uniform(), bits));
  return random.sign() * std::ldexp(significand, random.below(2 * span) - span - bits);
}

constexpr Precision low_precisions[] = {Precision::binary32, Precision::binary16,
                                        Precision::bfloat16};

TEST(LowPrecision, RoundsAsMpfrDoesFromUnderflowToOverflow) {
  Random random(1);
  for (const Precision precision : low_precisions) {
    const Format& format = format_of(precision);
    RoundedArithmetic arithmetic(precision);
    const ArithmeticScope scope(&arithmetic);
    for (int trial = 0; trial < 20000; ++trial) {
      const double x = any_number(format, random);
      const double a = round_to(precision, x);
      const double b = round_to(precision, random.uniform(-2, 2));
      const double c = round_to(precision, any_number(format, random));
      ASSERT_EQ(a, reference_fma(format, x, 1, 0)) << x;
      if (!std::isfinite(a) || !std::isfinite(c)) continue;
      ASSERT_EQ((Number(a) * b).approximation(), reference_fma(format, a, b, 0));
      ASSERT_EQ((Number(a) + c).approximation(), reference_fma(format, a, 1, c));
      ASSERT_EQ(fma(Number(a), b, c).approximation(), reference_fma(format, a, b, c));
    }
  }
}

TEST(LowPrecision, SingleIsTheHardwaresFloat) {
  RoundedArithmetic arithmetic(Precision::binary32);
  const ArithmeticScope scope(&arithmetic);
  Random random(2);
  for (int trial = 0; trial < 10000; ++trial) {
    const auto a = static_cast<float>(random.uniform());
    const auto b = static_cast<float>(random.normal());
    ASSERT_EQ(static_cast<double>(sqrt(Number(a)) / b - 0.1), std::sqrt(a) / b - 0.1F);
    ASSERT_EQ(next_in(Precision::binary32, b, true), std::nextafter(b, HUGE_VALF));
  }
  EXPECT_EQ(next_in(Precision::binary32, 1, false), std::nextafter(1.0F, 0.0F));
  EXPECT_EQ(next_in(Precision::binary32, 0, true), std::numeric_limits<float>::denorm_min());
  EXPECT_EQ(std::numeric_limits<Number>::epsilon(), std::numeric_limits<float>::epsilon());
}

TEST(Mpfr, KeepsWhatDoubleLoses) {
  MpfrArithmetic mpfr(200);
  const ArithmeticScope scope(&mpfr);
  EXPECT_EQ(((Number(1e30) + 1) - 1e30).approximation(), 1);
  EXPECT_TRUE(Number(1) + 1e-40 > 1);
  EXPECT_TRUE(isfinite(Number(1e300) * 1e300));
  EXPECT_FALSE(Number(0) / 0 <= 1);
}

TEST(Number, OutlivesItsArithmeticAndKeepsItsDigits) {
  Number third;
  {
    MpfrArithmetic first(100);
    const ArithmeticScope scope(&first);
    third = Number(1) / 3;
  }
  MpfrArithmetic second(100);
  const ArithmeticScope scope(&second);
  EXPECT_FALSE(second.leaked());
  EXPECT_LT(abs(third * 3 - 1).approximation(), 0x1p-99);
  EXPECT_TRUE(second.leaked());
}

}  // namespace
}  // namespace worstcase
