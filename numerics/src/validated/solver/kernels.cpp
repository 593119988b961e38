// The built-in kernels are plain loops and not Eigen's, since they are linked into plugins, where
// Eigen's inline functions would merge with copies that were compiled for another -march.
#include "validated/solver/kernels.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/openblas.hpp>

namespace worstcase {
namespace {

using Doubles = std::vector<double>;

void subtract_multiple(double* y, double multiple, const double* x, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) y[i] -= multiple * x[i];
}

/// Solves X A = I by elimination on the columns of A, so that X A - I is small, as dgetri's is.
bool invert_by_elimination(Doubles& A, std::size_t n) {
  Doubles X(n * n);
  for (std::size_t k = 0; k < n; ++k) X[k * n + k] = 1;
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t j = k + 1; j < n; ++j) {
      if (std::abs(A[j * n + k]) > std::abs(A[pivot * n + k])) pivot = j;
    }
    if (A[pivot * n + k] == 0) return false;
    for (std::size_t i = 0; i < n; ++i) {
      std::swap(A[k * n + i], A[pivot * n + i]);
      std::swap(X[k * n + i], X[pivot * n + i]);
    }
    for (std::size_t j = k + 1; j < n; ++j) {
      const double multiplier = A[j * n + k] / A[k * n + k];
      subtract_multiple(&A[j * n + k], multiplier, &A[k * n + k], n - k);
      subtract_multiple(&X[j * n], multiplier, &X[k * n], n);
    }
  }
  // A is now lower triangular.
  for (std::size_t j = n; j-- > 0;) {
    for (std::size_t k = j + 1; k < n; ++k)
      subtract_multiple(&X[j * n], A[j * n + k], &X[k * n], n);
    for (std::size_t i = 0; i < n; ++i) X[j * n + i] /= A[j * n + j];
  }
  A = std::move(X);
  return true;
}

}  // namespace

bool invert_in_place(SolverKernels kernels, Doubles& A, int n) {
  if (kernels == SolverKernels::built_in) return invert_by_elimination(A, n);
  constexpr int block_size = 64;
  std::vector<int> pivots(n);
  int info = 0;
  openblas().dgetrf(&n, &n, A.data(), &n, pivots.data(), &info);
  if (info != 0) return false;
  const int work_size = n * std::min(n, block_size);
  Doubles work(work_size);
  openblas().dgetri(&n, A.data(), &n, pivots.data(), work.data(), &work_size, &info);
  return true;
}

Doubles product_by_rows(SolverKernels kernels, const Doubles& X, const Doubles& Y, int n) {
  Doubles product(X.size());
  if (kernels == SolverKernels::openblas) {
    constexpr double one = 1;
    constexpr double zero = 0;
    openblas().dgemm("T", "T", &n, &n, &n, &one, Y.data(), &n, X.data(), &n, &zero, product.data(),
                     &n, 1, 1);
    return product;
  }
  const std::size_t order = n;
  for (std::size_t j = 0; j < order; ++j) {
    Doubles column(order);
    for (std::size_t k = 0; k < order; ++k) {
      subtract_multiple(column.data(), -Y[j * order + k], &X[k * order], order);
    }
    for (std::size_t i = 0; i < order; ++i) product[i * order + j] = column[i];
  }
  return product;
}

}  // namespace worstcase
