// Every function of a Number, against the machine's double and float.
#include <gtest/gtest.h>

#include <bit>
#include <cfloat>

#include <worstcase/detail/instructions.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

struct Function {
  std::string name;
  double (*in_double)(double, double, double);
  float (*in_float)(float, float, float);
  Number (*in_number)(Number, Number, Number);

  template <class Generic>
  Function(const char* text, Generic generic)
      : name(text), in_double(generic), in_float(generic), in_number(generic) {}
  bool mentions(const char* word) const { return name.find(word) != std::string::npos; }
};

// NOLINTBEGIN(bugprone-macro-parentheses, google-build-using-namespace)
#define OF(...)                                                                                 \
  Function(#__VA_ARGS__,                                                                        \
           []<class T>([[maybe_unused]] T a, [[maybe_unused]] T b, [[maybe_unused]] T c) -> T { \
             using namespace std;                                                               \
             using Limits [[maybe_unused]] = numeric_limits<T>;                                 \
             [[maybe_unused]] int n = 0;                                                        \
             return T((__VA_ARGS__));                                                           \
           })
// NOLINTEND(bugprone-macro-parentheses, google-build-using-namespace)

// The standard leaves open the sign of fmin of two zeros, and integers that are out of range.
// clang-format off
const Function functions[] = {
    OF(a + b), OF(a - b), OF(a * b), OF(a / b), OF(-a), OF(+a), OF(fma(a, b, c)),
    OF(a < b), OF(a <= b), OF(a > b), OF(a >= b), OF(a == b), OF(a != b), OF(bool(a)),
    OF(fmin(a, b) + T(0)), OF(fmax(a, b) + T(0)), OF(fdim(a, b)), OF(copysign(a, b)),
    OF(pow(a, b)), OF(atan2(a, b)), OF(hypot(a, b)), OF(fmod(a, b)), OF(remainder(a, b)),
    OF(nextafter(a, b)), OF(nexttoward(a, b)), OF(remquo(a, b, &n)),
    OF(isfinite(a) && b != 0 && abs(b) < 1e30F ? remquo(a, b, &n), n % 8 : 0),
    OF(abs(a)), OF(fabs(a)), OF(sqrt(a)), OF(cbrt(a)), OF(exp(a)), OF(exp2(a)), OF(expm1(a)),
    OF(log(a)), OF(log1p(a)), OF(log2(a)), OF(log10(a)), OF(sin(a)), OF(cos(a)), OF(tan(a)),
    OF(asin(a)), OF(acos(a)), OF(atan(a)), OF(sinh(a)), OF(cosh(a)), OF(tanh(a)), OF(asinh(a)),
    OF(acosh(a)), OF(atanh(a)), OF(erf(a)), OF(erfc(a)), OF(tgamma(a)), OF(lgamma(a)),
    OF(floor(a)), OF(ceil(a)), OF(trunc(a)), OF(round(a)), OF(rint(a)), OF(nearbyint(a)),
    OF(abs(a) < 1e6F ? lrint(a) + 2 * llrint(a) : 0), OF(abs(a) < 1e6F ? int(a) : 0),
    OF(abs(a) < 1e6F ? lround(a) + 2 * llround(a) : 0),
    OF(logb(a)), OF(ilogb(a)), OF(frexp(a, &n)), OF(isfinite(a) ? frexp(a, &n), n : 0),
    OF(modf(a, &b)), OF(modf(a, &b), b), OF(ldexp(a, 200)), OF(ldexp(a, -1100)), OF(ldexp(a, 2000)),
    OF(ldexp(a, INT_MIN)), OF(scalbn(a, -140)), OF(scalbln(a, 3L)),
    OF(fpclassify(a)), OF(isnormal(a)), OF(isfinite(a)), OF(isinf(a)), OF(isnan(a)), OF(signbit(a)),
    OF(isless(a, b)), OF(islessequal(a, b)), OF(isgreater(a, b)), OF(isgreaterequal(a, b)),
    OF(islessgreater(a, b)), OF(isunordered(a, b)), OF(lerp(a, b, c)),
    OF(hypot(T(2), T(4), T(4))), OF(Limits::epsilon()), OF(Limits::min()), OF(Limits::max()),
    OF(Limits::lowest()), OF(Limits::denorm_min()), OF(Limits::infinity()), OF(Limits::quiet_NaN())};
// clang-format on

/// All pairs of special values, and then random ones of every size.
template <class T>
std::vector<std::array<T, 3>> operands() {
  using Limits = std::numeric_limits<T>;
  std::vector<T> special{Limits::quiet_NaN()};
  for (const T x : {T(0), Limits::denorm_min(), Limits::min(), T(0.5), T(1), T(2.5), T(3),
                    Limits::max(), Limits::infinity()}) {
    special.insert(special.end(), {x, -x});
  }
  Random random(1);
  std::vector<std::array<T, 3>> all;
  for (const T a : special) {
    for (const T b : special) all.push_back({a, b, special[random.below(special.size())]});
  }
  const auto draw = [&] {
    const int span = random.chance(0.7) ? 4 : Limits::max_exponent;
    return static_cast<T>(std::ldexp(random.normal(), random.below(2 * span) - span - 2));
  };
  for (int k = 0; k < 300; ++k) all.push_back({draw(), draw(), draw()});
  return all;
}

bool same(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) || (a != a && b != b);
}

TEST(Number, HasTheBitsOfDoubleInEveryFunction) {
  RoundedArithmetic rounded(Precision::binary64);
  for (wc_arithmetic* arithmetic : std::array<wc_arithmetic*, 2>{nullptr, &rounded}) {
    const ArithmeticScope scope(arithmetic);
    for (const Function& f : functions) {
      for (const auto& [a, b, c] : operands<double>()) {
        ASSERT_PRED2(same, f.in_number(a, b, c).approximation(), f.in_double(a, b, c))
            << f.name << " of " << a << ", " << b << ", " << c;
      }
    }
  }
}

TEST(Number, HasTheBitsOfFloatInEveryFunctionInSingle) {
  RoundedArithmetic single(Precision::binary32);
  const ArithmeticScope scope(&single);
  for (const Function& f : functions) {
    for (const auto& [a, b, c] : operands<float>()) {
      ASSERT_PRED2(same, static_cast<double>(f.in_number(a, b, c)), f.in_float(a, b, c))
          << f.name << " of " << a << ", " << b << ", " << c;
    }
  }
}

TEST(Number, AgreesWithDoubleInMpfrDownToTheSignsOfZeros) {
  MpfrArithmetic mpfr(120);
  const ArithmeticScope scope(&mpfr);
  for (const Function& f : functions) {
    // These depend on the precision, or round more than once.
    if (f.mentions("next") || f.mentions("epsilon") || f.mentions("lerp")) continue;
    for (const auto& [a, b, c] : operands<double>()) {
      const double precise = f.in_number(a, b, c).approximation();
      const double native = f.in_double(a, b, c);
      ASSERT_TRUE(
          same(precise, native) ||
          (precise != native && std::abs(precise - native) <= 1e-14 * std::abs(native) + 1e-323))
          << f.name << " of " << a << ", " << b << ", " << c << ": " << precise << ", " << native;
    }
  }
}

TEST(Number, StepsAndScalesWithinHalfPrecision) {
  RoundedArithmetic half(Precision::binary16);
  const ArithmeticScope scope(&half);
  EXPECT_EQ(ldexp(Number(0x1p-20), 30), 1024);
  EXPECT_EQ(nextafter(Number(1), 0), 1 - 0x1p-11);
  EXPECT_EQ(nextafter(Number(0), -1), -0x1p-24);
  EXPECT_EQ(nextafter(Number(HUGE_VAL), 0), 65504);
  EXPECT_EQ(std::numeric_limits<Number>::denorm_min(), 0x1p-24);
}

TEST(Instructions, AreTheFunctionsOfTheCLibrary) {
  Random random(2);
  for (const auto& [a, b, c] : operands<double>()) {
    ASSERT_PRED2(same, detail::fused(a, b, c), std::fma(a, b, c));
    ASSERT_PRED2(same, detail::fused_in_software(a, b, -a * b), std::fma(a, b, -a * b));
    ASSERT_PRED2(same, detail::square_root(a), std::sqrt(a));
    ASSERT_PRED2(same, detail::root_in_software(a), std::sqrt(a));
    const int exponent = random.chance(0.5) ? random.below(4400) - 2200 : -1020 - random.below(60);
    ASSERT_PRED2(same, detail::scaled(a, exponent), std::ldexp(a, exponent));
    if (a == 0 || !std::isfinite(a)) continue;
    ASSERT_EQ(detail::exponent_of(a), std::ilogb(a));
    ASSERT_EQ(detail::is_integer(a), std::floor(a) == a);
    ASSERT_EQ(detail::next_up(a), std::nextafter(a, HUGE_VAL));
  }
}

}  // namespace
}  // namespace worstcase
