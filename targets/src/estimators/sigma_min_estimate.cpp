// Upper bounds on the smallest singular value of a triangular matrix (Higham, 1993, section 4).
#include "catalogue.hpp"
#include "factorizations/householder.hpp"

namespace worstcase {
namespace {

/// The largest eigenvalue of the semidefinite [a b; b d], and its unit eigenvector (c, s).
template <class T>
struct Eigenpair {
  T value, c, s;
};

template <class T>
Eigenpair<T> dominant_eigenpair(const T& a, const T& b, const T& d) {
  using std::hypot;
  const T half_gap = (a - d) / 2;
  const T radius = hypot(half_gap, b);
  if (radius == 0) return {a, 1, 0};
  // Of the two forms of the vector, the one that does not cancel.
  const T large = abs(half_gap) + radius;
  const T length = hypot(large, b);
  const T value = (a + d) / 2 + radius;
  if (half_gap < 0) return {value, b / length, large / length};
  return {value, large / length, b / length};
}

/// Cline, Conn and Van Loan's look-behind method: solves L y = d for a unit vector d that is
/// chosen, a rotation at a time, to make y and the weighted partial sums p large.
template <class T>
T look_behind(const ScratchMatrix<T>& L, bool diagonal_weights) {
  const int n = L.rows();
  ScratchVector<T> p(n);
  T squares = 0;  // Of the entries of y so far.
  for (int k = 0; k < n; ++k) {
    // y_k = alpha c + beta s, so what is maximized is a quadratic form in (c, s).
    const T alpha = 1 / L(k, k);
    const T beta = -p(k) / L(k, k);
    T cc = alpha * alpha;
    T cs = alpha * beta;
    T ss = beta * beta + squares;
    for (int i = k + 1; i < n; ++i) {
      const T weight = diagonal_weights ? 1 / abs(L(i, i)) : T(1);
      const T per_c = weight * (L(i, k) * alpha);
      const T per_s = weight * (p(i) + L(i, k) * beta);
      cc += per_c * per_c;
      cs += per_c * per_s;
      ss += per_s * per_s;
    }
    const Eigenpair<T> best = dominant_eigenpair(cc, cs, ss);
    const T y = (best.c - best.s * p(k)) / L(k, k);
    squares = best.s * best.s * squares + y * y;
    for (int i = k + 1; i < n; ++i) p(i) = best.s * p(i) + L(i, k) * y;
  }
  return 1 / sqrt(squares);
}

/// Bischof's incremental method, as LAPACK's dlaic1 steps it: keeps a unit vector x for which
/// |x' R| is small, and extends it by a rotation for each new column.
template <class T>
T incremental(const ScratchMatrix<T>& R) {
  ScratchVector<T> x(R.rows());
  x(0) = 1;
  T estimate = abs(R(0, 0));
  for (int k = 1; k < R.rows(); ++k) {
    T alpha = 0;
    for (int i = 0; i < k; ++i) alpha += x(i) * R(i, k);
    const T& gamma = R(k, k);
    const Eigenpair<T> large =
        dominant_eigenpair<T>(estimate * estimate + alpha * alpha, alpha * gamma, gamma * gamma);
    // The small eigenvalue is the determinant over the large one; its vector is orthogonal.
    estimate *= abs(gamma) / sqrt(large.value);
    for (int i = 0; i < k; ++i) x(i) *= -large.s;
    x(k) = large.c;
  }
  return estimate;
}

struct Estimator {
  bool is_incremental;
  bool diagonal_weights;
  bool transposed;

  template <class T>
  T operator()(const ScratchMatrix<T>& R) const {
    if (is_incremental) return incremental(R);
    const int n = R.rows();
    ScratchMatrix<T> L(n, n);
    for (int j = 0; j < n; ++j) {
      for (int i = j; i < n; ++i) L(i, j) = transposed ? R(j, i) : R(n - 1 - i, n - 1 - j);
    }
    return look_behind(L, diagonal_weights);
  }
};

}  // namespace

WORSTCASE_TARGET(target, "sigma-min-estimate") {
  target.describe("Estimators of the smallest singular value of a triangular matrix");
  const int n = target.parameter("n", 4, 1, largest_costly_order);
  const Estimator estimator{
      target.choice<bool>("estimator", {{"look-behind", false}, {"incremental", true}}),
      target.choice<bool>("weights", {{"unit", false}, {"diagonal", true}}),
      target.choice<bool>("lower", {{"reversed", false}, {"transposed", true}})};
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);
  if (!target.is_chosen("trivial-bound")) a.upper_triangular();

  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    return estimator(ScratchMatrix<T>(point[a]));
  };
  const auto measure = [=]<class T>(const BasicPoint<T>& point, const T& estimate) {
    return if_well_posed(point, a, max_cond, [&] {
      const T sigma_min = smallest_singular_value(point[a]);
      point.record("estimate", estimate);
      point.record("sigma_min", sigma_min);
      return overestimate(estimate, sigma_min);
    });
  };
  target.measured_objective("overestimate", algorithm, measure)
      .describe("The estimate over the smallest singular value");

  // This is a question about exact arithmetic, so all of it is verified in MPFR.
  const auto against_bound = [=]<class T>(const BasicPoint<T>& point) {
    return if_well_posed(point, a, max_cond, [&] {
      const ScratchMatrix<T> R = Householder<T>(point[a], true).R();
      const T estimate = estimator(R);
      point.record("R", R);
      point.record("estimate", estimate);
      return finite_ratio(estimate, abs(R(n - 1, n - 1)));
    });
  };
  target.generic_objective("trivial-bound", against_bound)
      .describe("For R from QR with column pivoting, the estimate over |r_nn|")
      .tolerance(exact_tolerance(target));
}

}  // namespace worstcase
