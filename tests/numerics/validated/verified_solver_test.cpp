#include <cblas.h>
#include <gtest/gtest.h>

#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/test_matrices.hpp>
#include <worstcase/numerics/validated/exact_solver.hpp>
#include <worstcase/numerics/validated/reference.hpp>
#include <worstcase/numerics/validated/verified_solver.hpp>

namespace worstcase {
namespace {

using enum SolverMethod;
using Doubles = std::vector<double>;
using Rationals = std::vector<mpq_class>;

VerifiedSolution solve(const Doubles& A, const Doubles& b, SolverMethod method = certifylssx) {
  return VerifiedSolver(A.data(), static_cast<int>(b.size()), method).solve(b.data());
}

/// Whether a certificate, if there is one, is true.
bool is_sound(const VerifiedSolution& solution, const Rationals& x) {
  if (!solution.certified()) return true;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const mpq_class rest = x[i] - solution.nearest[i];
    if (x[i] < solution.enclosure[i].lo || x[i] > solution.enclosure[i].hi) return false;
    if (rest < solution.correction[i].lo || rest > solution.correction[i].hi) return false;
  }
  return !x.empty();
}

TEST(VerifiedSolver, EnclosesTheExactSolutionOfHilbertSystems) {
  for (int n = 1; n <= 16; ++n) {
    const Doubles A = test_matrix("hilbert", n, n)->data;
    const Doubles b(n, 1.0);
    const Rationals x = exact_solution(A, b);
    for (const SolverMethod method : {certifylss, relaxed, certifylssx}) {
      const VerifiedSolution solution = solve(A, b, method);
      EXPECT_TRUE(is_sound(solution, x)) << n;
      EXPECT_TRUE(solution.certified() || n > 11) << n;
    }
    EXPECT_TRUE(n > 11 || solve(A, b).normwise_bits() >= 50) << n;
  }
}

/// Entries of one of several kinds, with the last column perhaps almost equal to the first.
Doubles awkward_matrix(Random& random, int n, int columns) {
  const int kind = random.below(6);
  Doubles entries(static_cast<std::size_t>(n) * columns);
  for (double& entry : entries) {
    entry = kind < 2 ? random.below(5) - 2 : random.normal();
    if (kind == 2) entry = std::ldexp(entry, random.below(2090) - 1074);
    if (kind == 3) entry = std::ldexp(entry, random.below(80) - 40);
  }
  if (columns > 1 && random.chance(0.5)) {
    const double gap = std::ldexp(1.0, -30 - random.below(30));
    for (int i = 0; i < n; ++i)
      entries[n * (columns - 1) + i] = entries[i] * (1 + gap * random.normal());
  }
  const int exponent = std::array{0, 0, -1065, -1030, 970}[random.below(5)];
  for (double& entry : entries) entry = kind == 2 ? entry : std::ldexp(entry, exponent);
  return entries;
}

TEST(VerifiedSolver, NeverCertifiesAFalsehoodOnScaledSubnormalOrSingularSystems) {
  Random random(1);
  int certified = 0;
  int singular = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const int n = 1 + random.below(5);
    const Doubles A = awkward_matrix(random, n, n);
    const Doubles b = awkward_matrix(random, n, 1);
    const Rationals x = exact_solution(A, b);
    singular += x.empty() ? 1 : 0;
    for (const SolverMethod method : {certifylss, relaxed, certifylssx}) {
      const VerifiedSolution solution = solve(A, b, method);
      ASSERT_TRUE(is_sound(solution, x)) << trial;
      certified += solution.certified() ? 1 : 0;
    }
    const VerifiedSolver built_in(A.data(), n, certifylssx, SolverKernels::built_in);
    ASSERT_TRUE(is_sound(built_in.solve(b.data()), x)) << trial;
  }
  EXPECT_GT(certified, 3500);
  EXPECT_GT(singular, 100);
}

TEST(VerifiedSolver, AWhollySubnormalSystemIsSolvedToFullAccuracy) {
  const double tiny = std::numeric_limits<double>::denorm_min();
  const Doubles A{2 * tiny, tiny, tiny, 5 * tiny};
  const Doubles b{tiny, 3 * tiny};
  EXPECT_TRUE(is_sound(solve(A, b), exact_solution(A, b)));
  EXPECT_GE(solve(A, b).normwise_bits(), 52);
}

TEST(VerifiedSolver, AsAReferenceItIsAccurateWhereDoubleIsNot) {
  // The inverse is [k - 1, -k; -k, k + 1] negated, and the condition number about 4e14.
  const double k = 1e7;
  const Doubles A{k + 1, k, k, k - 1};
  const Doubles inverse{1 - k, k, k, -1 - k};
  const Doubles found = certified_inverse(A.data(), 2).value();
  for (int i = 0; i < 4; ++i) EXPECT_NEAR(found[i], inverse[i], 1e-14 * k);
  const Doubles b{1, 0};
  const Doubles x{1 - k, k + 0x1p-20};
  EXPECT_NEAR(certified_forward_error(A.data(), 2, x.data(), b.data()).value() * k, 0x1p-20,
              0x1p-40);
  EXPECT_FALSE(certified_inverse(Doubles{1, 2, 2, 4}.data(), 2));
}

TEST(VerifiedSolver, SaysWhyItCouldNotCertify) {
  EXPECT_EQ(solve({1, 2, 2, 4}, {1, 1}).failure, "A is singular to working precision");
  EXPECT_EQ(solve({NAN}, {1}).failure, "A has an entry that is not finite");
  EXPECT_EQ(solve({1}, {HUGE_VAL}).failure, "b has an entry that is not finite");
  EXPECT_EQ(solve({1e-300}, {1e300}).failure, "the solution may overflow");
}

TEST(VerifiedSolver, HoldsWithAnyThreadCountAndRestoresTheRoundingMode) {
  // Integers keep b = A x exact, and the last column brings the condition number near 1e10.
  constexpr std::size_t n = 300;
  Random random(2);
  Doubles A(n * n);
  Doubles b(n);
  for (double& entry : A) entry = random.below(1 << 26) - (1 << 25);
  for (std::size_t i = 0; i < n; ++i) A[(n - 1) * n + i] = A[i] + random.below(3) - 1;
  Rationals x;
  for (std::size_t j = 0; j < n; ++j) {
    x.emplace_back(random.below(201) - 100);
    for (std::size_t i = 0; i < n; ++i) b[i] += A[j * n + i] * x[j].get_d();
  }
  const int threads = openblas_get_num_threads();
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST}) {
    for (const int count : {1, 3}) {
      std::fesetround(mode);
      openblas_set_num_threads(count);
      const VerifiedSolution solution = solve(A, b);
      EXPECT_EQ(std::fegetround(), mode);
      std::fesetround(FE_TONEAREST);
      EXPECT_TRUE(is_sound(solution, x));
      EXPECT_GE(solution.normwise_bits(), 50);
    }
  }
  openblas_set_num_threads(threads);
}

}  // namespace
}  // namespace worstcase
