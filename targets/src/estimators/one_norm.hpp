// Lower bounds on the 1-norm condition number of a square matrix, from its LU factors.
#pragma once

#include "catalogue.hpp"

namespace worstcase {

/// LAPACK's dgetrf and dgecon.
double lapack_estimate(View<double> A);

/// Eigen's PartialPivLU and its rcond().
double eigen_estimate(View<double> A);

/// |inv(A)|_1 by the block method of Higham and Tisseur (2000, Algorithm 2.4), with two columns
/// and a fixed seed. For double and Number.
template <class T>
T block_estimate(const Lu<T>& lu);

/// Solves U' w = d, choosing each d_k from +-size to make w large (LINPACK's DGECO).
template <class T>
ScratchVector<T> solve_for_growth(const ScratchMatrix<T>& U, const T& size) {
  const int n = U.rows();
  ScratchVector<T> z(n);
  T d = size;
  for (int k = 0; k < n; ++k) {
    d = select(z(k) > 0, -size, select(z(k) < 0, size, d));
    const T w_plus = (d - z(k)) / U(k, k);
    const T w_minus = (-d - z(k)) / U(k, k);
    T sum_plus = abs(d - z(k));
    T sum_minus = abs(-d - z(k));
    for (int j = k + 1; j < n; ++j) {
      sum_plus += abs(z(j) + w_plus * U(k, j));
      sum_minus += abs(z(j) + w_minus * U(k, j));
    }
    z(k) = select(sum_plus < sum_minus, w_minus, w_plus);
    for (int j = k + 1; j < n; ++j) z(j) += z(k) * U(k, j);
  }
  return z;
}

/// LINPACK's estimate |A|_1 |x|_1 / |y|_1, where A' y = d and A x = y. Both right-hand sides are
/// given the size of A, so that nothing overflows unless the condition number does.
template <class T>
T linpack_estimate(const Lu<T>& lu, const T& norm) {
  ScratchVector<T> y = solve_for_growth(lu.factors, norm);
  lu.solve_transposed_lower(y.data());
  const T size = norm_1(y);
  for (int i = 0; i < y.size(); ++i) y(i) = y(i) / size * norm;
  lu.solve(y.data());
  return norm_1(y);
}

/// Replaces x and `signs` by the signs of x, and tells whether any differs from before.
template <class T>
MaskOf<T> take_signs(ScratchVector<T>& x, ScratchVector<T>& signs) {
  MaskOf<T> changed = false;
  for (int i = 0; i < x.size(); ++i) {
    x(i) = select(x(i) > 0, T(1), T(-1));
    changed = changed || x(i) != signs(i);
    signs(i) = x(i);
  }
  return changed;
}

/// |inv(A)|_1 by Hager's method as Higham (1988) refined it, step for step LAPACK's dlacn2.
template <class T>
T hager_estimate(const Lu<T>& lu) {
  const int n = lu.order();
  ScratchVector<T> x(n);
  ScratchVector<T> signs(n);
  for (int i = 0; i < n; ++i) x(i) = T(1) / n;
  T estimate = 0;
  IndexOf<T> j = -1;
  MaskOf<T> running = true;
  constexpr int most_rounds = 5;
  for (int round = 1;; ++round) {
    lu.solve(x.data());
    const T norm = norm_1(x);
    if (n == 1) return norm;
    const MaskOf<T> progressing = take_signs(x, signs) && norm > estimate;
    estimate = select(running, norm, estimate);
    running = running && progressing;
    if (round == most_rounds || !any(running)) break;

    lu.solve_transposed(x.data());
    const Largest<T> largest = argmax_abs(0, n, [&](int i) { return x(i); });
    at_index(j, 0, n, [&](int i, const MaskOf<T>& previous) {
      running = running && !(previous && x(i) == largest.magnitude);
    });
    if (!any(running)) break;
    j = largest.index;
    for (int i = 0; i < n; ++i) x(i) = select(j == i, T(1), T(0));
  }
  for (int i = 0; i < n; ++i) x(i) = (i % 2 == 0 ? 1 : -1) * (1 + T(i) / (n - 1));
  lu.solve(x.data());
  return maximum(estimate, 2 * (norm_1(x) / (3 * n)));
}

}  // namespace worstcase
