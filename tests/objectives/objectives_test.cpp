#include <gtest/gtest.h>

#include <worstcase/detail/refusal.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/objectives.hpp>

namespace worstcase {
namespace {

using Eigen::Matrix2d;
using Eigen::Vector2d;

constexpr double u = 0x1p-53;
constexpr double rejected = -HUGE_VAL;
const Matrix2d I = Matrix2d::Identity();
const Matrix2d A{{1, 2}, {3, 4}};
const Matrix2d inverse{{-2, 1}, {1.5, -0.5}};

TEST(Measures, TakeMatricesExpressionsBlocksAndOtherScalars) {
  const Eigen::Matrix<double, 2, 2, Eigen::RowMajor> by_rows = A;
  EXPECT_EQ(norm_1(A), 6);
  EXPECT_EQ(norm_inf(A), 7);
  EXPECT_EQ(norm_1(by_rows), 6);
  EXPECT_EQ(norm_1(A.transpose()), 7);
  EXPECT_EQ(norm_inf(A.row(0)), 3);
  EXPECT_EQ(norm_max(A * A), 22);
  EXPECT_EQ(norm_1(Eigen::Matrix2f{{1, 2}, {3, 4}}), 6);
  EXPECT_EQ(norm_max(-3), 3);
}

TEST(Measures, ConditionNumbersAreThoseOfTheClosedForms) {
  EXPECT_NEAR(condition_1(A), 21, 1e-13);
  // The squared singular values are 15 +- sqrt(221), and their product is 4.
  EXPECT_NEAR(condition_2(A), (15 + std::sqrt(221.0)) / 2, 1e-13);
  EXPECT_NEAR(smallest_singular_value(A), 2 / std::sqrt(15 + std::sqrt(221.0)), 1e-15);
  EXPECT_EQ(smallest_singular_value(Eigen::RowVector2d(3, 4)), 5);
  EXPECT_EQ(condition_1(Matrix2d{{1, 1}, {1, 1}}), HUGE_VAL);
  EXPECT_EQ(condition_2(Matrix2d{{1, 0}, {1, 0}}), HUGE_VAL);
}

TEST(Measures, BackwardAndForwardErrorsOfASolutionAreThoseWorkedOutOnPaper) {
  const Vector2d x(1, 1);
  const Vector2d b(4, 7);  // The solution is (-1, 2.5), and the residual (1, 0).
  EXPECT_EQ(backward_error(A, x, b), 1.0 / 14);
  EXPECT_EQ(componentwise_backward_error(A, x, b), 1.0 / 7);
  EXPECT_NEAR(solution_error(A, x, b), 2 / 2.5, 1e-15);
}

TEST(Measures, SeeAResidualThatDoublesWouldRoundAway) {
  // 3 fl(1/3) = 1 - 2^-54 rounds to 1.
  EXPECT_DOUBLE_EQ(backward_error(3.0, 1.0 / 3, 1.0), 0x1p-55);
  EXPECT_DOUBLE_EQ(inverse_residual(3.0, 1.0 / 3), 0x1p-54);
  EXPECT_DOUBLE_EQ(factorization_residual(1.0, 3.0, 1.0 / 3), 0x1p-54);
  EXPECT_DOUBLE_EQ(factorization_residual(2.0, 2.0, 3.0, 1.0 / 3), 0x1p-54);
  EXPECT_DOUBLE_EQ(orthogonality_loss(Vector2d(1, 0x1p-40)), 0x1p-80);
}

TEST(Measures, LeftAndRightResidualsDiffer) {
  Matrix2d X = inverse;
  X(0, 0) += 1;  // This adds A's first column to A X, and its first row to X A.
  X(0, 1) += 1;
  EXPECT_EQ(right_inverse_residual(A, X), 6 / (7.0 * 3));
  EXPECT_EQ(left_inverse_residual(A, X), 10 / (7.0 * 3));
  EXPECT_EQ(inverse_residual(A, X), 6 / (7.0 * 3));
}

TEST(Measures, FactorsMayBeDiagonalsGivenAsVectors) {
  const Matrix2d S{{2, 1}, {1, 2}};
  const Matrix2d V{{1, 1}, {1, -1}};
  EXPECT_EQ(eigen_residual(S, V, Vector2d(3, 1)), 0);
  EXPECT_EQ(eigen_residual(S, V, Matrix2d{{3, 0}, {0, 2}}), 2.0 / 6);
  EXPECT_EQ(eigen_residual(S, Vector2d(1, 1), 4.0), 2.0 / 6);
  EXPECT_EQ(factorization_residual(S, V, Vector2d(1.5, 0.5), V), 0);
  EXPECT_EQ(factorization_residual(S, V, Vector2d(1.5, 1.5), V), 2.0 / 3);
  EXPECT_EQ(test_ratio(orthogonality_loss(V), 2), 0.5 / u);
  EXPECT_EQ(growth(S, A), 2);
}

TEST(Measures, DoNotChangeWhenTheDataIsScaledToOverflowOrUnderflow) {
  for (const int exponent : {-1070, -600, 600, 1020}) {
    const double s = std::ldexp(1, exponent);
    const Matrix2d B = s * A;
    const Vector2d b(4 * s, 7 * s);
    EXPECT_DOUBLE_EQ(backward_error(B, Vector2d(1, 1), b), 1.0 / 14);
    EXPECT_DOUBLE_EQ(componentwise_backward_error(B, Vector2d(1, 1), b), 1.0 / 7);
    EXPECT_DOUBLE_EQ(solution_error(B, Vector2d(1, 1), b), 0.8);
    EXPECT_DOUBLE_EQ(condition_1(B), 21);
    EXPECT_DOUBLE_EQ(condition_2(B), (15 + std::sqrt(221.0)) / 2);
    EXPECT_DOUBLE_EQ(eigen_residual(B, Vector2d(s, 0), s), 0.5);
  }
  EXPECT_EQ(forward_error(1e308, -1e308), 2);
  const Matrix2d graded{{1, 0}, {0, 1e-200}};
  EXPECT_EQ(componentwise_backward_error(graded, Vector2d(1, 1e-200), Vector2d(1, 0)), 1);
}

TEST(Measures, SeeEntriesOfVeryDifferentScalesInOneMatrix) {
  for (const double t : {1e-80, 1e-170, 1e-300}) {
    const Matrix2d graded{{1, 0}, {0, t}};
    const Matrix2d rows{{1, 1}, {t, 2 * t}};  // Its singular values are sqrt(2) and t / sqrt(2).
    EXPECT_DOUBLE_EQ(smallest_singular_value(graded), t);
    EXPECT_DOUBLE_EQ(condition_1(graded), 1 / t);
    EXPECT_DOUBLE_EQ(true_condition_1(graded), 1 / t);
    EXPECT_DOUBLE_EQ(condition_2(graded), 1 / t);
    EXPECT_DOUBLE_EQ(true_condition_1(rows), 2 / t);
    if (t > 1e-100) continue;
    EXPECT_DOUBLE_EQ(smallest_singular_value(rows), t / std::sqrt(2.0));
    EXPECT_DOUBLE_EQ(condition_2(rows), 2 / t);
  }
  EXPECT_EQ(true_condition_1(Matrix2d{{1e300, 0}, {0, 1e-300}}), HUGE_VAL);
  EXPECT_EQ(true_condition_1(0x1p600 * Matrix2d{{3, 6}, {1, 2}}), HUGE_VAL);
  EXPECT_EQ(condition_2(0x1p600 * Matrix2d{{3, 6}, {1, 2}}), HUGE_VAL);
  // The residual is 2^-1200, and the sizes that it is divided by are 2^-400.
  const Matrix2d B{{0x1p-200, 0}, {0, 0x1p-600}};
  EXPECT_EQ(backward_error(B, Vector2d(0x1p-200, 0x1p-600), Vector2d(0x1p-400, 0)), 0x1p-801);
}

TEST(Measures, SurviveModerateEntriesThatMultiplyOutOfRange) {
  // The corner of the inverse is 2^1040, and the determinant 2^-1160.
  Eigen::Matrix4d U = 0x1p-290 * Eigen::Matrix4d::Identity();
  U.diagonal<1>().setConstant(0x1p-40);
  EXPECT_DOUBLE_EQ(condition_1(U), 0x1p1000);
  EXPECT_DOUBLE_EQ(true_condition_1(U), 0x1p1000);
  EXPECT_DOUBLE_EQ(condition_2(U), 0x1p1000);
  EXPECT_EQ(smallest_singular_value(U), 0x1p-1040);
  EXPECT_EQ(solution_error(U, Eigen::Vector4d::Zero(), Eigen::Vector4d(0, 0, 0, 1)), 1);
  for (const double s : {0x1p-1074, 0x1p1022}) {
    EXPECT_DOUBLE_EQ(growth_factor(s * Matrix2d{{3, -2}, {2, 3}}), 13.0 / 9);
  }
}

TEST(Measures, RejectWhatIsUndefinedAndPassOnWhatIsNotFinite) {
  const Matrix2d zero{{0, 0}, {0, 0}};
  const Vector2d none(0, 0);
  EXPECT_EQ(backward_error(A, none, none), rejected);
  EXPECT_EQ(factorization_residual(zero, I, zero), rejected);
  EXPECT_EQ(solution_error(zero, none, Vector2d(1, 1)), rejected);
  EXPECT_EQ(forward_error(1.0, 0.0), rejected);
  EXPECT_EQ(forward_error(1.0, HUGE_VAL), rejected);
  EXPECT_EQ(growth_factor(zero), rejected);
  EXPECT_EQ(componentwise_backward_error(A, none, none), 0);
  for (const double bad : {std::nan(""), HUGE_VAL}) {
    const Vector2d x(bad, 1);
    EXPECT_FALSE(backward_error(A, x, none) < HUGE_VAL);
    EXPECT_FALSE(componentwise_backward_error(A, x, none) < HUGE_VAL);
    EXPECT_FALSE(solution_error(A, x, Vector2d(1, 1)) < HUGE_VAL);
    EXPECT_FALSE(forward_error(x, Vector2d(1, 1)) < HUGE_VAL);
    EXPECT_FALSE(orthogonality_loss(x) < HUGE_VAL);
    EXPECT_EQ(finite_or_rejected(orthogonality_loss(x)), rejected);
  }
}

TEST(Measures, NameAnOperandOfTheWrongShape) {
  try {
    backward_error(A, Eigen::Vector3d(1, 2, 3), Vector2d(1, 1));
    ADD_FAILURE();
  } catch (const std::invalid_argument& error) {
    EXPECT_STREQ(error.what(), "a measure needs x to be 2 by 1, but it is 3 by 1");
  }
}

TEST(Reference, RaisesItsPrecisionUntilCancellationNoLongerMatters) {
  const auto formula = [](const auto& x) { return (1 - cos(x)) / (x * x); };
  for (const double x : {1e-10, 1e-100, 1e-150}) {
    EXPECT_NEAR(forward_error(0.25, formula, x), 0.5, 1e-15);
  }
  EXPECT_EQ(forward_error(0.25, formula, 0.0), rejected);
  const auto sum = [](const auto& x, const auto& y) { return x(0) + x(1) + y; };
  EXPECT_EQ(forward_error(0.0, sum, Vector2d(1e300, 1e-300), -1e300), 1);
}

TEST(Reference, IsNotTakenFromTwoPrecisionsThatBothLoseATerm) {
  const auto softplus = [](const auto& x) { return log(1 + exp(x)); };
  // Here log(1 + t) is t to hundreds of digits, and the C library's exp is within an ulp.
  for (const double x : {-200.0, -400.0, -700.0})
    EXPECT_LT(ulp_error(std::exp(x), u, softplus, x), 1);
  const auto one = [&](const auto& x) { return softplus(x) / exp(x); };
  const auto two = [&](const auto& x) { return 1 + one(x); };
  const auto branch = [](const auto& x) { return 1 + exp(x) == 1 ? 5 : 1; };
  EXPECT_EQ(forward_error(0.5, one, -9000.0), 0.5);
  EXPECT_EQ(ulp_error(2 + 4 * u, u, two, -9000.0), 2);
  EXPECT_EQ(forward_error(2.0, branch, -700.0), 1);
  EXPECT_EQ(ulp_error(1.0, u, two, -1e6), rejected);
}

TEST(Reference, ThatIsPartlyInDoubleIsRefused) {
  const auto cast = [](const auto& x) { return 2 * Number(std::exp(static_cast<double>(x))); };
  EXPECT_THROW(forward_error(2 * std::exp(0.3), cast, 0.3), detail::Refusal);
  const Number third = Number(1) / 3;
  const auto captured = [&](const auto& x) { return third * x; };
  EXPECT_THROW(forward_error(1.0 / 3, captured, 1.0), detail::Refusal);
  const auto branch = [](const auto& x) { return static_cast<double>(x) < 2 ? x / 3 : x; };
  EXPECT_DOUBLE_EQ(forward_error(1.0 / 3, branch, 1.0), 0x1p-54);
}

TEST(Reference, CountsUlpsInTheGivenPrecision) {
  const auto third = [](const auto& x) { return x / 3; };
  EXPECT_DOUBLE_EQ(ulp_error(1.0 / 3, u, third, 1.0), 1.0 / 3);
  EXPECT_DOUBLE_EQ(ulp_error(1.0F / 3, 0x1p-24, third, 1.0), 1.0 / 3);
  EXPECT_EQ(ulp_error(1 + 6 * u, u, third, 3.0), 3);
  EXPECT_EQ(ulp_error(0x1p-1073, u, third, 0.0), 2);
  EXPECT_EQ(ulp_error(0x1p-23, 0x1p-11, third, 0.0), 2);
}

TEST(Measures, WorkInTheArithmeticOfTheirNumbers) {
  MpfrArithmetic arithmetic(400);
  const ArithmeticScope scope(&arithmetic);
  const Number third = Number(1) / 3;
  EXPECT_LT(backward_error(3.0, third, 1.0).approximation(), 1e-110);
  const auto formula = [](const auto& x) { return 1 / x; };
  EXPECT_DOUBLE_EQ(forward_error(Number(1.0 / 3), formula, Number(3)).approximation(), 0x1p-54);
}

TEST(Ratios, RejectAMissingTruthAndFloorAnExactRival) {
  EXPECT_EQ(underestimate(2.0, 6.0), 3);
  EXPECT_EQ(overestimate(6.0, 2.0), 3);
  EXPECT_EQ(underestimate(0.0, 6.0), HUGE_VAL);
  EXPECT_EQ(underestimate(2.0, HUGE_VAL), rejected);
  EXPECT_EQ(overestimate(2.0, 0.0), rejected);
  EXPECT_EQ(versus(8 * u, 0.0), 8);
  EXPECT_EQ(versus(0.0, 0.0), 1);
  EXPECT_EQ(versus(rejected, 1.0), rejected);
  EXPECT_EQ(versus(1.0, rejected), rejected);
}

TEST(Ratios, ACapRejectsWithoutEvaluating) {
  int calls = 0;
  const auto objective = [&] { return 1.0 * ++calls; };
  EXPECT_EQ(capped(condition_1(A), 20, objective), rejected);
  EXPECT_EQ(capped(std::nan(""), 20, objective), rejected);
  EXPECT_EQ(capped(condition_1(A), 22, objective), 1);
}

TEST(Scratch, ReusesTheMemoryOfAnEarlierMatrixAndStartsFromZero) {
  const double* first = nullptr;
  {
    const ScratchMatrix<double> copy = A;
    first = copy.data();
    EXPECT_EQ(copy.map(), A);
  }
  const ScratchMatrix<double> next(2, 2);
  const ScratchMatrix<double> another(2, 2);
  EXPECT_EQ(next.data(), first);
  EXPECT_NE(another.data(), first);
  EXPECT_EQ(norm_max(next), 0);
}

}  // namespace
}  // namespace worstcase
