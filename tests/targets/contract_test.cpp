// What every built-in target promises, on the inputs that a maximizer would find.
#include <bit>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>

#include "targets/host.hpp"

namespace worstcase::testing {
namespace {

struct Variant {
  std::string target;
  Settings settings;
  bool has_lanes = false;
};

void PrintTo(const Variant& variant, std::ostream* out) {
  *out << variant.target;
  for (const auto& [name, value] : variant.settings) *out << ',' << name << '=' << value;
}

std::vector<Variant> variants() {
  std::vector<Variant> all;
  using Names = std::vector<std::string>;
  const auto add = [&](const char* target, const char* parameter, const Names& values,
                       const Names& objectives, bool has_lanes = false, const char* n = "4") {
    for (const std::string& value : values) {
      for (const std::string& objective : objectives) {
        all.push_back(
            {target, {{parameter, value}, {"objective", objective}, {"n", n}}, has_lanes});
      }
    }
  };
  for (const char* n : {"1", "4", "11"}) {
    add("ge-growth", "pivot", {"partial", "none", "rook", "complete"}, {"growth"}, true, n);
    add("condition-estimate", "estimator", {"linpack", "hager"}, {"underestimate", "versus"}, true,
        n);
    add("strassen-inverse", "multiply", {"strassen", "conventional"}, {"residual"}, true, n);
    add("bjorck-pereyra", "form", {"dual", "primal"}, {"backward-error"}, true, n);
  }
  add("strassen-inverse", "max_cond", {"1e20"}, {"residual"}, true, "2");
  add("strassen-inverse", "levels", {"2"}, {"residual"}, true, "8");
  add("condition-estimate", "estimator", {"lapack", "block", "eigen"}, {"underestimate", "versus"});
  add("condition-estimate", "estimator", {"lapack", "linpack"}, {"trivial-bound"});
  add("sigma-min-estimate", "estimator", {"look-behind", "incremental"},
      {"overestimate", "trivial-bound"});
  add("bjorck-pereyra", "form", {"dual", "primal"}, {"forward-error"});
  add("linear-solve", "method", {"inverse", "gepp"}, {"backward-error", "forward-error"});
  add("complex-multiply", "max_cond", {"1e13"}, {"difference", "error"});
  add("qr-rank", "pivot", {"none", "column"}, {"gap"});
  add("qr-factorization", "method", {"householder", "classical", "modified"},
      {"orthogonality", "residual"});
  add("symmetric-growth", "method", {"bunch-kaufman", "aasen"}, {"growth"});
  add("summation", "method", {"recursive", "pairwise", "compensated"}, {"backward-error"});
  add("quadrature", "tolerance", {"1e-3"}, {"underestimate", "error"});
  return all;
}

enum Kind { gaussian_entries, small_integers, badly_scaled, extreme, non_finite };

double draw_entry(Random& random, Kind kind, double largest) {
  if (kind == gaussian_entries) return random.normal();
  if (kind == small_integers || random.chance(0.3)) return random.sign() * random.below(3);
  if (kind == badly_scaled) return random.sign() * std::pow(largest, random.uniform(-1, 1));
  if (kind == extreme || random.chance(0.8)) {
    return random.sign() * std::ldexp(random.uniform(), random.below(2098) - 1074);
  }
  return random.chance(0.5) ? std::nan("") : random.sign() * HUGE_VAL;
}

/// Inputs of the declared structure, except that increasing entries may tie.
Entries draw(const Defined& target, Random& random, Kind kind,
             Precision precision = Precision::binary64) {
  Entries x;
  for (const wc_input& input : target.inputs) {
    const int n = input.rows;
    Entries A(std::size_t{1} * n * input.cols * ((input.flags & WC_COMPLEX) != 0 ? 2 : 1));
    for (int k = 0; k < static_cast<int>(A.size()); ++k) {
      A[k] = round_to(precision, draw_entry(random, kind, format_of(precision).default_magnitude));
      if ((input.flags & WC_RANGE) != 0) A[k] = std::clamp(A[k], input.lo, input.hi);
      if ((input.flags & WC_BANDED) != 0 && k % n > k / n) A[k] = 0;
      if ((input.flags & WC_SYMMETRIC) != 0 && k % n < k / n) A[k] = A[k / n + k % n * n];
    }
    if ((input.flags & WC_INCREASING) != 0 && kind != non_finite) std::sort(A.begin(), A.end());
    x.insert(x.end(), A.begin(), A.end());
  }
  return x;
}

/// The search's value, in a low precision if `working` is one.
double fast_value(const Defined& target, const Entries& x, Arithmetic* working) {
  if (working == nullptr) return target(x).value;
  if (target.chosen.kind == WC_EXACT) return target.in(x, nullptr, working).value;
  return target.in(x, working, nullptr).value;
}

class Contract : public ::testing::TestWithParam<Variant> {};

TEST_P(Contract, SingularAndBadlyScaledInputsAreRejectedRatherThanFindings) {
  for (const Precision precision :
       {Precision::binary64, Precision::binary32, Precision::binary16, Precision::bfloat16}) {
    const Defined target(GetParam().target, GetParam().settings,
                         format_of(precision).unit_roundoff());
    const bool in_double = precision == Precision::binary64;
    if (!in_double && target.chosen.kind == WC_MEASURED_IN_DOUBLE) continue;
    RoundedArithmetic rounded(precision);
    Random random(5);
    int accepted = 0;
    for (int trial = 0; trial < (in_double ? 600 : 90); ++trial) {
      const Entries x = draw(target, random, static_cast<Kind>(trial % 3), precision);
      const double value = fast_value(target, x, in_double ? nullptr : &rounded);
      ASSERT_LT(value, target.chosen.has_threshold ? target.chosen.fails_above : HUGE_VAL)
          << format_of(precision).name << ::testing::PrintToString(x);
      accepted += value >= 0 ? 1 : 0;
    }
    if (target.entry_count < 100) {
      EXPECT_GT(accepted, 0) << format_of(precision).name;
    }
  }
}

TEST_P(Contract, TheFastValueIsThatOfMpfr) {
  const Defined target(GetParam().target, GetParam().settings);
  MpfrArithmetic precise(512);
  Random random(6);
  for (int trial = 0; trial < 10; ++trial) {
    const Entries x = draw(target, random, gaussian_entries);
    const double fast = target(x).value;
    const double value = target.in(x, nullptr, &precise).value;
    if (fast == -HUGE_VAL && value == fast) continue;
    EXPECT_NEAR(fast, value, 1e-6 * value + 1e-30);
  }
}

TEST_P(Contract, LanesGiveTheSameBitsOnTiesZerosAndNonFiniteValues) {
  const Defined target(GetParam().target, GetParam().settings);
  ASSERT_EQ(target.chosen.evaluate_lanes != nullptr, GetParam().has_lanes);
  if (!GetParam().has_lanes) return;
  Random random(8);
  for (int trial = 0; trial < 100; ++trial) {
    const int kinds = trial % 4 == 0 ? 5 : 2;
    Entries batch(std::size_t{WC_LANES} * target.entry_count);
    std::array<double, WC_LANES> expected{};
    for (int k = 0; k < WC_LANES; ++k) {
      Entries x = draw(target, random, static_cast<Kind>(random.below(kinds)));
      if (random.chance(0.1)) x[random.below(target.entry_count)] = k % 2 ? HUGE_VAL : std::nan("");
      for (int i = 0; i < target.entry_count; ++i) batch[i * WC_LANES + k] = x[i];
      expected[k] = target(x).value;
    }
    for (const int set : instruction_sets()) {
      std::array<double, WC_LANES> values{};
      ASSERT_EQ(target.chosen.evaluate_lanes(target.chosen.data, batch.data(), values.data(), set),
                1);
      using Bits = std::array<std::uint64_t, WC_LANES>;
      ASSERT_EQ(std::bit_cast<Bits>(values), std::bit_cast<Bits>(expected)) << set << ' ' << trial;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Catalogue, Contract, ::testing::ValuesIn(variants()));

}  // namespace
}  // namespace worstcase::testing
