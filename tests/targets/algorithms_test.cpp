// Each algorithm against LAPACK, a theorem or a published example.
#include <lapacke.h>

#include <worstcase/numerics/mpfr_arithmetic.hpp>

#include "targets/host.hpp"

// lapacke.h does not declare these auxiliary routines.
extern "C" void dgetc2_(const int* n, double* A, const int* lda, int* rows, int* cols, int* info);
extern "C" void dlaic1_(const int* job, const int* j, const double* x, const double* sest,
                        const double* w, const double* gamma, double* sestpr, double* s, double* c);

namespace worstcase::testing {
namespace {

constexpr int columns = LAPACK_COL_MAJOR;
constexpr double u = 0x1p-53;

Entries by_columns(const std::vector<Entries>& rows) {
  Entries A;
  for (std::size_t j = 0; j < rows[0].size(); ++j) {
    for (const Entries& row : rows) A.push_back(row[j]);
  }
  return A;
}

Entries symmetric(Entries A, int n) {
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < j; ++i) A[i + j * n] = A[j + i * n];
  }
  return A;
}

Entries upper(Entries A, int n) {
  for (int j = 0; j < n; ++j) {
    for (int i = j + 1; i < n; ++i) A[i + j * n] = 0;
  }
  return A;
}

Entries lapack_inverse(Entries A, int n) {
  std::vector<int> pivots(n);
  LAPACKE_dgetrf(columns, n, n, A.data(), n, pivots.data());
  LAPACKE_dgetri(columns, n, A.data(), n, pivots.data());
  return A;
}

double lapack_norm(const Entries& A, int n) {
  return LAPACKE_dlange(columns, '1', n, n, A.data(), n);
}

double lapack_sigma_min(Entries A, int n) {
  Entries sigma(n);
  LAPACKE_dgesdd(columns, 'N', n, n, A.data(), n, sigma.data(), nullptr, 1, nullptr, 1);
  return sigma.back();
}

void expect_close(const Entries& computed, const Entries& expected, double tolerance) {
  ASSERT_EQ(computed.size(), expected.size());
  double size = 0;
  for (const double x : expected) size = std::max(size, std::abs(x));
  for (std::size_t k = 0; k < expected.size(); ++k) {
    ASSERT_NEAR(computed[k], expected[k], tolerance * size) << "entry " << k;
  }
}

/// Calls `check(n, settings, A)` on Gaussian matrices of the orders 1 to 8.
template <class Check>
void for_random_matrices(Settings settings, const Check& check) {
  Random random(7);
  for (int trial = 0; trial < 400; ++trial) {
    const int n = 1 + trial % 8;
    settings["n"] = std::to_string(n);
    check(n, settings, gaussian(random, n * n));
  }
}

TEST(Growth, WilkinsonsMatrixReachesTheBoundForPartialPivotingOnly) {
  for (const int n : {1, 2, 4, 5, 30}) {
    Entries A;
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i < n; ++i) A.push_back(i == j || j == n - 1 ? 1 : (i > j ? -1 : 0));
    }
    const auto growth = [&](const char* pivot) {
      return Defined("ge-growth", {{"n", std::to_string(n)}, {"pivot", pivot}})(A).value;
    };
    EXPECT_EQ(growth("partial"), std::ldexp(1, n - 1));
    EXPECT_EQ(growth("none"), std::ldexp(1, n - 1));
    EXPECT_EQ(growth("complete"), std::min(n, 2));
    EXPECT_EQ(growth("rook"), std::min(n, 2));
  }
}

TEST(Growth, CompletePivotingGrowsAsMuchAsLapacksLargestPivot) {
  for_random_matrices({{"pivot", "complete"}}, [](int n, const Settings& settings, Entries A) {
    const double growth = Defined("ge-growth", settings)(A).value;
    std::vector<int> rows(n);
    std::vector<int> cols(n);
    int info = 0;
    dgetc2_(&n, A.data(), &n, rows.data(), cols.data(), &info);
    double largest = 0;
    for (int k = 0; k < n; ++k) largest = std::max(largest, std::abs(A[k + k * n]));
    EXPECT_NEAR(growth, largest / std::abs(A[0]), 1e-12);
  });
}

TEST(Growth, RookPivotingStopsAtAnEntryThatIsLargestInItsRowAndColumn) {
  // The search goes 1, 2, 4 and stops short of -5; the next entry is then -5 - 4 * 4 / 4.
  const Entries A = by_columns({{1, 2, 0}, {0, 4, 4}, {0, 4, -5}});
  EXPECT_EQ(Defined("ge-growth", {{"n", "3"}, {"pivot", "rook"}})(A).value, 9.0 / 5);
  EXPECT_EQ(Defined("ge-growth", {{"n", "3"}, {"pivot", "complete"}})(A).value, 7.2 / 5);
}

TEST(Growth, BunchKaufmanGivesTheBlockDiagonalOfDsytrf) {
  for_random_matrices({}, [](int n, const Settings& settings, const Entries& entries) {
    Entries A = symmetric(entries, n);
    const Outcome outcome = Defined("symmetric-growth", settings)(A);
    const double initial = LAPACKE_dlange(columns, 'M', n, n, A.data(), n);
    std::vector<int> pivots(n);
    LAPACKE_dsytrf(columns, 'L', n, A.data(), n, pivots.data());
    Entries D(A.size());
    for (int k = 0; k < n; ++k) D[k + k * n] = A[k + k * n];
    for (int k = 0; k < n; k += pivots[k] < 0 ? 2 : 1) {
      if (pivots[k] < 0) D[k + 1 + k * n] = A[k + 1 + k * n];
    }
    expect_close(outcome.outputs.at("D"), symmetric(D, n), 1e-12);
    EXPECT_GE(outcome.value * 1.000001, LAPACKE_dlange(columns, 'M', n, n, D.data(), n) / initial);
    EXPECT_LE(outcome.value, std::pow(2.57, n - 1));
  });
}

TEST(Growth, AasenGivesTheTridiagonalOfDsytrfAa) {
  for_random_matrices({{"method", "aasen"}}, [](int n, const Settings& settings, Entries A) {
    A = symmetric(A, n);
    const Outcome outcome = Defined("symmetric-growth", settings)(A);
    std::vector<int> pivots(n);
    Entries work(1000);
    LAPACKE_dsytrf_aa_work(columns, 'L', n, A.data(), n, pivots.data(), work.data(), 1000);
    for (int j = 0; j < n; ++j) {
      for (int i = j + 2; i < n; ++i) A[i + j * n] = 0;
    }
    expect_close(outcome.outputs.at("T"), symmetric(A, n), 1e-12);
  });
}

TEST(ConditionEstimate, HagerIsDlacn2AndTheTruthIsThatOfDgetri) {
  int inexact = 0;
  for_random_matrices({{"estimator", "hager"}}, [&](int n, const Settings& settings, Entries A) {
    const Entries B = lapack_inverse(A, n);
    Entries v(n);
    Entries x(n);
    std::vector<int> signs(n);
    std::array<int, 3> state{};
    double estimate = 0;
    int request = 0;
    do {
      LAPACKE_dlacn2_work(n, v.data(), x.data(), signs.data(), &estimate, &request, state.data());
      Entries y(n);
      for (int j = 0; j < n; ++j) {
        for (int i = 0; i < n; ++i) y[i] += (request == 1 ? B[i + j * n] : B[j + i * n]) * x[j];
      }
      x = y;
    } while (request != 0);
    const Outcome outcome = Defined("condition-estimate", settings)(A);
    EXPECT_NEAR(outcome["estimate"] / (estimate * lapack_norm(A, n)), 1, 1e-10);
    EXPECT_NEAR(outcome.value * estimate / lapack_norm(B, n), 1, 1e-10);
    inexact += outcome.value > 1.01 ? 1 : 0;
  });
  EXPECT_GT(inexact, 10);
}

TEST(ConditionEstimate, LinpackFailsAsPublishedOnClineAndRewsMatrix) {
  // Their counterexample (1983): the condition number grows as k^2, and the estimate as k.
  const auto ratio = [](double k) {
    const Entries A =
        by_columns({{1, -1, -2 * k, 0}, {0, 1, k, -k}, {0, 1, k + 1, -(k + 1)}, {0, 0, 0, k}});
    return Defined("condition-estimate", {{"estimator", "linpack"}})(A).value;
  };
  EXPECT_GT(ratio(1024), 1000);
  EXPECT_NEAR(ratio(4096) / ratio(1024), 4, 0.05);
}

TEST(ConditionEstimate, EveryEstimateIsALowerBoundAndUsuallyAGoodOne) {
  std::map<std::string, int> exact;
  for (const char* estimator : {"lapack", "linpack", "hager", "block", "eigen"}) {
    for_random_matrices({{"estimator", estimator}}, [&](int, const Settings& settings, Entries A) {
      const double ratio = Defined("condition-estimate", settings)(A).value;
      EXPECT_GT(ratio, 1 - 1e-10) << estimator;
      EXPECT_LT(ratio, 20) << estimator;
      exact[estimator] += ratio < 1 + 1e-10 ? 1 : 0;
    });
  }
  EXPECT_GT(exact["block"], exact["hager"] + 10);
}

TEST(ConditionEstimate, VersusIsTheRivalsEstimateOverTheEstimators) {
  Random random(1);
  const Entries A = gaussian(random, 16);
  const auto estimate = [&](const char* name) {
    return Defined("condition-estimate", {{"estimator", name}})(A)["estimate"];
  };
  const Defined versus("condition-estimate",
                       {{"objective", "versus"}, {"estimator", "linpack"}, {"rival", "lapack"}});
  EXPECT_EQ(versus(A).value, estimate("lapack") / estimate("linpack"));
}

TEST(SigmaMinEstimate, IncrementalIsDlaic1AndTheTruthIsThatOfDgesdd) {
  for_random_matrices({{"estimator", "incremental"}}, [](int n, const Settings& set, Entries R) {
    R = upper(R, n);
    Entries x{1};
    double estimate = std::abs(R[0]);
    for (int k = 1; k < n; ++k) {
      const int smallest = 2;
      const double previous = estimate;
      double s = 0;
      double c = 0;
      const double* column = &R[std::size_t{1} * k * n];
      dlaic1_(&smallest, &k, x.data(), &previous, column, column + k, &estimate, &s, &c);
      for (double& entry : x) entry *= s;
      x.push_back(c);
    }
    const Outcome outcome = Defined("sigma-min-estimate", set)(R);
    EXPECT_NEAR(outcome["estimate"] / estimate, 1, 1e-8);
    EXPECT_NEAR(outcome["sigma_min"], lapack_sigma_min(R, n), 1e-14);
  });
}

TEST(SigmaMinEstimate, LookBehindIsAnUpperBoundThatIsExactForOrderTwo) {
  for (const Settings& variant :
       {Settings{}, Settings{{"weights", "diagonal"}}, Settings{{"lower", "transposed"}}}) {
    for_random_matrices(variant, [](int n, const Settings& settings, const Entries& A) {
      const double ratio = Defined("sigma-min-estimate", settings)(upper(A, n)).value;
      EXPECT_GT(ratio, 1 - 1e-9);
      EXPECT_LT(ratio, n <= 2 ? 1 + 1e-9 : 10);
    });
  }
}

TEST(Qr, PivotedGapIsThatOfDgeqp3) {
  for_random_matrices({{"pivot", "column"}}, [](int n, const Settings& settings, Entries A) {
    const double gap = Defined("qr-rank", settings)(A).value;
    const double sigma_min = lapack_sigma_min(A, n);
    std::vector<int> pivots(n);
    Entries tau(n);
    LAPACKE_dgeqp3(columns, n, n, A.data(), n, pivots.data(), tau.data());
    EXPECT_NEAR(gap, std::abs(A.back()) / sigma_min, 1e-9);
  });
}

TEST(Qr, AllThreeMethodsGiveTheTriangleOfDgeqrfUpToSigns) {
  for (const char* method : {"householder", "classical", "modified"}) {
    for_random_matrices({{"method", method}}, [](int n, const Settings& settings, Entries A) {
      Entries R = Defined("qr-factorization", settings)(A).outputs.at("R");
      Entries tau(n);
      LAPACKE_dgeqrf(columns, n, n, A.data(), n, tau.data());
      for (double& entry : R) entry = std::abs(entry);
      for (double& entry : A) entry = std::abs(entry);
      expect_close(R, upper(A, n), 1e-10);
    });
  }
}

TEST(Qr, LauchlisMatrixSeparatesTheThreeMethods) {
  const double e = 1e-9;
  const Entries A = by_columns({{1, 1, 1, 0}, {e, 0, 0, 1}, {0, e, 0, 1}, {0, 0, e, 1}});
  const auto loss = [&](const char* method) {
    return Defined("qr-factorization", {{"method", method}})(A).value;
  };
  EXPECT_GT(loss("classical"), 0.49);
  EXPECT_GT(loss("modified"), e / 2);
  EXPECT_LT(loss("modified"), 10 * e);
  EXPECT_LT(loss("householder"), 20 * u);
}

TEST(StrassenInverse, IsTheInverseOfDgetriInExactArithmetic) {
  MpfrArithmetic exact(256);
  Random random(3);
  for (const char* multiply : {"strassen", "conventional"}) {
    for (const int n : {1, 2, 3, 4, 7, 8, 12}) {
      for (const char* levels : {"0", "1", "3"}) {
        const Entries A = gaussian(random, n * n);
        const Defined target(
            "strassen-inverse",
            {{"n", std::to_string(n)}, {"levels", levels}, {"multiply", multiply}});
        const Outcome outcome = target.in(A, &exact, &exact);
        expect_close(outcome.outputs.at("C"), lapack_inverse(A, n), 1e-11);
        EXPECT_LT(outcome.value, 1e-60);
      }
    }
  }
}

TEST(BjorckPereyra, SolvesSmallIntegerSystemsExactly) {
  // 1 - 2 x + 3 x^3 at 0, 1, 2, 3; and the sums of z_j x_j^i for z = (1, -2, 0, 3).
  const Entries solution{1, -2, 0, 3};
  const Outcome dual = Defined("bjorck-pereyra", {{"n", "4"}})({0, 1, 2, 3, 1, 2, 21, 76});
  EXPECT_EQ(dual.outputs.at("solution"), solution);
  EXPECT_EQ(dual.value, 0);
  const Outcome primal =
      Defined("bjorck-pereyra", {{"n", "4"}, {"form", "primal"}})({0, 1, 2, 3, 2, 7, 25, 79});
  EXPECT_EQ(primal.outputs.at("solution"), solution);
  EXPECT_EQ(primal.value, 0);
}

TEST(LinearSolve, BothMethodsGiveTheSolutionOfDgesv) {
  for (const char* method : {"inverse", "gepp"}) {
    for_random_matrices({{"method", method}}, [](int n, const Settings& settings, Entries A) {
      Entries x = A;
      x.resize(A.size() + n, 1);
      const Outcome outcome = Defined("linear-solve", settings)(x);
      Entries b(n, 1);
      std::vector<int> pivots(n);
      LAPACKE_dgesv(columns, n, 1, A.data(), n, pivots.data(), b.data(), n);
      expect_close(outcome.outputs.at("solution"), b, 1e-10);
    });
  }
}

TEST(ComplexMultiply, ThreeMultiplicationsLoseASmallImaginaryPart) {
  const Defined error("complex-multiply", {{"n", "1"}, {"objective", "error"}});
  EXPECT_EQ(error({1, 2, 3, 4})["imaginary"], 10);
  // The square of t + i / t has the imaginary part 2.
  EXPECT_GE(error({0x1p30, 0x1p-30, 0x1p30, 0x1p-30}).value, 1);
}

TEST(Summation, OnlyCompensationKeepsEveryTermThatIsTooSmallForTheSum) {
  const Entries x{1, u, u, u, u, u, u, u, u};
  const auto sum = [&](const char* method) {
    return Defined("summation", {{"n", "9"}, {"method", method}})(x)["sum"];
  };
  EXPECT_EQ(sum("recursive"), 1);
  EXPECT_EQ(sum("pairwise"), 1 + 6 * u);
  EXPECT_EQ(sum("compensated"), 1 + 8 * u);
}

TEST(Variance, OnlyTheOnePassFormulaFailsOnALargeMean) {
  const auto variance = [](const char* method, double mean) {
    return Defined("variance", {{"n", "3"}, {"method", method}})({mean - 1, mean, mean + 1});
  };
  EXPECT_EQ(variance("one-pass", 5)["result"], 1);
  EXPECT_NE(variance("one-pass", 1e10)["result"], 1);
  EXPECT_EQ(variance("two-pass", 1e10)["result"], 1);
  EXPECT_EQ(variance("updating", 1e10)["result"], 1);
}

TEST(Cubic, FindsRootsThatAreKnownFromTheirFactors) {
  for (const char* formula : {"textbook", "careful"}) {
    const Defined cubic("cubic", {{"formula", formula}});
    // (x + 4)(x - 1)(x - 2), (x - 3)(x^2 + 2x + 5), (x + 3)(x^2 - 2x + 5) and (x - 2)^3.
    expect_close(cubic({1, -10, 8}).outputs.at("result"), {-4, 1, 2, 0}, 1e-14);
    expect_close(cubic({-1, -1, -15}).outputs.at("result"), {-1, -1, 3, 2}, 1e-11);
    expect_close(cubic({1, -1, 15}).outputs.at("result"), {-3, 1, 1, 2}, 1e-11);
    expect_close(cubic({-6, 12, -8}).outputs.at("result"), {2, 2, 2, 0}, 0);
  }
}

TEST(Quadrature, MeetsItsToleranceOnABroadPeak) {
  const Outcome outcome = Defined("quadrature", {{"n", "1"}, {"tolerance", "1e-9"}})({1, 0, 1});
  EXPECT_NEAR(outcome["exact"], 0.7853981633974483, 1e-15);
  EXPECT_NEAR(outcome["integral"], 0.7853981633974483, 1e-9);
  EXPECT_NEAR(outcome.value, 0.5, 0.6);
}

}  // namespace
}  // namespace worstcase::testing
