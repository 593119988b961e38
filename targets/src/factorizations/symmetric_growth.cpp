// Growth in the factorizations of symmetric indefinite matrices (Higham, Accuracy and Stability,
// chapter 11).
#include "catalogue.hpp"

namespace worstcase {
namespace {

template <class T>
void swap_symmetrically(ScratchMatrix<T>& A, int k, int r) {
  detail::swap_rows(A, k, r);
  detail::swap_columns(A, k, r);
}

/// Bunch and Kaufman's partial pivoting. Brings the pivot to position k and returns its order, or
/// 0 if the column has nothing to eliminate.
template <class T>
int choose_pivot(ScratchMatrix<T>& A, int k) {
  const int n = A.rows();
  const T alpha = (1 + sqrt(T(17))) / 8;
  const Largest<T> below = argmax_abs(k + 1, n, [&](int i) { return A(i, k); });
  const T& lambda = below.magnitude;
  const int r = below.index;
  if (lambda == 0) return 0;
  if (abs(A(k, k)) >= alpha * lambda) return 1;
  T sigma = lambda;
  for (int i = k + 1; i < n; ++i) {
    if (i != r) sigma = maximum(sigma, abs(A(i, r)));
  }
  // Unlike lambda^2, the quotient cannot underflow to let a zero pivot pass.
  if (abs(A(k, k)) / lambda * (sigma / lambda) >= alpha) return 1;
  const int order = abs(A(r, r)) >= alpha * sigma ? 1 : 2;
  swap_symmetrically(A, k + order - 1, r);
  return order;
}

/// The multipliers of row j for the pivot at k, scaled against overflow as in LAPACK's dsytf2.
template <class T>
std::array<T, 2> multipliers(const ScratchMatrix<T>& A, int k, int order, int j) {
  if (order == 1) return {A(j, k) / A(k, k), 0};
  const T& off = A(k + 1, k);
  const T first = A(k, k) / off;
  const T second = A(k + 1, k + 1) / off;
  const T determinant = (first * second - 1) * off;
  return {(second * A(j, k) - A(j, k + 1)) / determinant,
          (first * A(j, k + 1) - A(j, k)) / determinant};
}

/// Turns A into the block diagonal D of P A P' = L D L', and returns the largest entry of all its
/// Schur complements.
template <class T>
T bunch_kaufman(ScratchMatrix<T>& A) {
  const int n = A.rows();
  T largest = norm_max(A);
  for (int k = 0; k + 1 < n;) {
    const int order = choose_pivot(A, k);
    for (int j = k + order; order > 0 && j < n; ++j) {
      const std::array<T, 2> l = multipliers(A, k, order, j);
      for (int i = j; i < n; ++i) {
        for (int p = 0; p < order; ++p) A(i, j) -= A(i, k + p) * l[p];
        A(j, i) = A(i, j);
        largest = maximum(largest, abs(A(i, j)));
      }
      for (int p = k; p < k + order; ++p) A(j, p) = A(p, j) = 0;
    }
    k += std::max(order, 1);
  }
  return largest;
}

/// The tridiagonal T of P A P' = L T L', by Aasen's method: a column of H = T L' at a time.
template <class T>
ScratchMatrix<T> aasen(ScratchMatrix<T> A) {
  const int n = A.rows();
  ScratchMatrix<T> tridiagonal(n, n);
  ScratchMatrix<T> L(n, n);
  ScratchVector<T> h(n);
  ScratchVector<T> v(n);
  for (int j = 0; j < n; ++j) {
    L(j, j) = 1;
    h(j) = A(j, j);
    for (int i = 0; i < j; ++i) {
      h(i) = 0;
      for (int k = std::max(i - 1, 0); k <= i + 1; ++k) h(i) += tridiagonal(i, k) * L(j, k);
      h(j) -= L(j, i) * h(i);
    }
    tridiagonal(j, j) = j > 0 ? h(j) - tridiagonal(j, j - 1) * L(j, j - 1) : h(j);
    if (j + 1 == n) break;

    for (int i = j + 1; i < n; ++i) {
      v(i) = A(i, j);
      for (int k = 1; k <= j; ++k) v(i) -= L(i, k) * h(k);
    }
    const int r = argmax_abs(j + 1, n, [&](int i) { return v(i); }).index;
    detail::swap_rows(v, j + 1, r);
    detail::swap_rows(L, j + 1, r);
    swap_symmetrically(A, j + 1, r);
    tridiagonal(j + 1, j) = tridiagonal(j, j + 1) = v(j + 1);
    if (v(j + 1) == 0) continue;
    for (int i = j + 2; i < n; ++i) L(i, j + 1) = v(i) / v(j + 1);
  }
  return tridiagonal;
}

}  // namespace

WORSTCASE_TARGET(target, "symmetric-growth") {
  target.describe("Element growth in the Bunch-Kaufman and Aasen factorizations");
  const int n = target.parameter("n", 4, 1, largest_order);
  const bool use_aasen = target.choice<bool>("method", {{"bunch-kaufman", false}, {"aasen", true}});
  const auto a = target.matrix("A", n, n).symmetric();

  const auto growth = [=]<class T>(const BasicPoint<T>& point) {
    ScratchMatrix<T> A = point[a];
    const T initial = norm_max(A);
    if (use_aasen) A = aasen(std::move(A));
    const T largest = use_aasen ? norm_max(A) : bunch_kaufman(A);
    point.record(use_aasen ? "T" : "D", A);
    return finite_ratio(largest, initial);
  };
  target.generic_objective("growth", growth)
      .describe(use_aasen
                    ? "The largest entry of the tridiagonal factor over the largest of A"
                    : "The largest entry of A and its Schur complements over the largest of A")
      .tolerance(growth_tolerance(target, n));
}

}  // namespace worstcase
