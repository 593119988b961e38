// Measures of how badly a routine did, each of which makes an objective a line long.
//
// Arguments are real Eigen matrices, vectors or expressions, scratch storage, or numbers. The
// result is a double, or a T if they hold a generic scalar T. Residuals are accumulated in extra
// precision, and operands near overflow or underflow are measured in MPFR. A measure whose
// denominator is zero is `rejected`; a computed result that is not finite gives NaN or +Inf, and so
// a finding. Shapes that do not fit throw std::invalid_argument.
#pragma once

#include <concepts>

#include <worstcase/detail/operands.hpp>

namespace worstcase {

// Norms and condition numbers. A norm overflows only if its value does.

/// The largest column sum of |A|.
auto norm_1(const auto& A) {
  return detail::norm_1(detail::dense<detail::ScalarOf<decltype(A)>>(A));
}

/// The largest row sum of |A|.
auto norm_inf(const auto& A) {
  return detail::norm_inf(detail::dense<detail::ScalarOf<decltype(A)>>(A));
}

/// The largest entry of |A|.
auto norm_max(const auto& A) {
  return detail::norm_max(detail::dense<detail::ScalarOf<decltype(A)>>(A));
}

/// |A|_1 |inv(A)|_1, or +Inf if A is singular. In double its relative error is about u times it.
auto condition_1(const auto& A) {
  return detail::infinite_if_rejected(
      detail::measure([](auto M) { return detail::condition_1(M); }, A));
}

/// The same to full accuracy however large it is: in double by the verified solver, and by MPFR
/// where that cannot certify.
auto true_condition_1(const auto& A) {
  return detail::infinite_if_rejected(
      detail::measure<false>([](auto M) { return detail::true_condition_1(M); }, A));
}

/// The largest singular value over the smallest, or +Inf if that is zero. Accurate as condition_1.
auto condition_2(const auto& A) {
  return detail::infinite_if_rejected(
      detail::measure<false>([](auto M) { return detail::condition_2(M); }, A));
}

auto smallest_singular_value(const auto& A) {
  return detail::measure<false>([](auto M) { return detail::smallest_singular_value(M); }, A);
}

// Growth.

/// Runs Gaussian elimination, and gives the largest entry of A and its Schur complements over the
/// largest of A. The first maximal entry, by columns, is the pivot. Rejects a factor that
/// overflows, and a zero pivot before the last.
auto growth_factor(const auto& A, Pivoting pivoting = Pivoting::partial) {
  const auto matrix = detail::dense<detail::ScalarOf<decltype(A)>>(A);
  detail::require_shape("A", matrix, matrix.rows(), matrix.rows());
  return detail::growth_factor_at_any_scale<detail::ScalarOf<decltype(A)>>(matrix, pivoting);
}

/// The largest entry of a computed factor U over the largest of A.
auto growth(const auto& A, const auto& U) {
  return detail::relative(worstcase::norm_max(U), worstcase::norm_max(A));
}

// Linear systems A x = b, with x the computed solution. Norms are infinity norms.

/// |b - A x| / (|A| |x| + |b|).
auto backward_error(const auto& A, const auto& x, const auto& b) {
  return detail::measure([](auto... M) { return detail::backward_error(M...); }, A, x, b);
}

/// The largest entry of |b - A x| / (|A| |x| + |b|), taken entry by entry with 0 / 0 as 0.
auto componentwise_backward_error(const auto& A, const auto& x, const auto& b) {
  return detail::measure<false>(
      [](auto... M) { return detail::componentwise_backward_error(M...); }, A, x, b);
}

/// The forward error |x - y| / |y| against the exact solution y, from one step of refinement. In
/// double it is right to about u condition_1(A), relatively; a singular A is rejected.
auto solution_error(const auto& A, const auto& x, const auto& b) {
  return detail::measure<false>([](auto... M) { return detail::solution_error(M...); }, A, x, b);
}

/// The same to six digits however ill-conditioned A is, by the means of true_condition_1.
auto true_solution_error(const auto& A, const auto& x, const auto& b) {
  return detail::measure<false>([](auto... M) { return detail::true_solution_error(M...); }, A, x,
                                b);
}

// Forward errors. A reference that is not finite is rejected.

/// The largest entry of |computed - exact| over the largest of |exact|.
template <class Computed, class Exact>
auto forward_error(const Computed& computed, const Exact& exact) {
  return detail::measure([](auto... M) { return detail::forward_error(M...); }, computed, exact);
}

/// The same against `formula(inputs...)`, a generic function that is given the inputs as Numbers,
/// and run in MPFR at a precision that rises until the error is known.
template <class Computed, class Formula, class Input, class... Inputs>
auto forward_error(const Computed& computed, const Formula& formula, const Input& input,
                   const Inputs&... inputs) {
  return detail::against_reference(detail::forward_error<Number>, computed, formula, input,
                                   inputs...);
}

/// The largest error of an entry against `formula(inputs...)`, in units in the last place of the
/// exact entry, for the precision whose unit roundoff is u.
auto ulp_error(const auto& computed, double u, const auto& formula, const auto&... inputs) {
  const auto in_ulps = [u](detail::View<Number> x, detail::View<Number> exact) {
    return detail::ulp_error(x, exact, u);
  };
  return detail::against_reference(in_ulps, computed, formula, inputs...);
}

// A computed inverse X of A. Norms are infinity norms.

/// |A X - I| / (|A| |X|).
auto right_inverse_residual(const auto& A, const auto& X) {
  return detail::measure([](auto... M) { return detail::right_inverse_residual(M...); }, A, X);
}

/// |X A - I| / (|A| |X|).
auto left_inverse_residual(const auto& A, const auto& X) {
  return worstcase::right_inverse_residual(X, A);
}

/// The smaller of the two: a stable method promises one of them, not both.
auto inverse_residual(const auto& A, const auto& X) {
  return detail::measure([](auto... M) { return detail::inverse_residual(M...); }, A, X);
}

// Factorizations. Norms are 1-norms, as in LAPACK's tests. D is a matrix, or a vector that stands
// for a diagonal one.

/// |A - X Y| / |A|.
auto factorization_residual(const auto& A, const auto& X, const auto& Y) {
  return detail::measure([](auto... M) { return detail::factorization_residual(M...); }, A, X, Y);
}

/// |A - X D Y| / |A|.
auto factorization_residual(const auto& A, const auto& X, const auto& D, const auto& Y) {
  return detail::measure<false>([](auto... M) { return detail::factorization_residual(M...); }, A,
                                X, D, Y);
}

/// |A V - V D| / (|A| |V|), for all of the eigenpairs or some.
auto eigen_residual(const auto& A, const auto& V, const auto& D) {
  return detail::measure<false>([](auto... M) { return detail::eigen_residual(M...); }, A, V, D);
}

/// |Q' Q - I|.
auto orthogonality_loss(const auto& Q) {
  return detail::measure([](auto M) { return detail::orthogonality_loss(M); }, Q);
}

/// A measure over n u: LAPACK's test ratio, which its suites fail above 30.
template <class T>
T test_ratio(const T& measure, int n, double u = 0x1p-53) {
  return measure / (n * u);
}

// Ratios and constraints.

/// `rejected` where the mask holds, and otherwise the value.
template <class T>
T reject_if(const MaskOf<T>& unfair, const T& value) {
  return select(unfair, T(detail::unfair), value);
}

/// The value if it is finite: for a routine that is not to blame for overflow or breakdown.
template <class T>
T finite_or_rejected(const T& value) {
  using std::isfinite;
  return reject_if(!isfinite(value), value);
}

/// estimate / truth. Rejects a truth that is zero or not finite.
template <class T>
T overestimate(const T& estimate, const T& truth) {
  using std::isfinite;
  return reject_if(truth == 0 || !isfinite(truth), estimate / truth);
}

/// truth / estimate. Rejects a truth that is zero or not finite; an estimate of zero gives +Inf.
template <class T>
T underestimate(const T& estimate, const T& truth) {
  using std::isfinite;
  return reject_if(truth == 0 || !isfinite(truth), truth / estimate);
}

/// One algorithm's error over its rival's. Errors below `floor` count as `floor`, since a rival
/// that happens to be exact proves nothing. Rejected if either is, or if the rival fails.
template <class T>
T versus(const T& error, const T& rival_error, double floor = 0x1p-53) {
  using std::isfinite;
  const T ratio = maximum(error, T(floor)) / maximum(rival_error, T(floor));
  return reject_if(error == detail::unfair || !isfinite(rival_error), ratio);
}

/// `objective()` if `quantity` is at most `limit`, and otherwise `rejected`, without calling it.
template <class T, std::invocable Objective>
T capped(const T& quantity, double limit, const Objective& objective) {
  if (limit == detail::infinity) return objective();
  const MaskOf<T> within = quantity <= limit && quantity > detail::unfair;
  if (!any(within)) return detail::unfair;
  return reject_if(!within, T(objective()));
}

}  // namespace worstcase
