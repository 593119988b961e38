// A matrix made ready for interval refinement.
//
// Threaded OpenBLAS ignores the caller's rounding mode, so no product here is rounded in a
// direction. Each is a floating-point midpoint with a radius from the a priori bound, which holds
// for any order of summation (Higham, Accuracy and Stability of Numerical Algorithms, section 3.1).
#pragma once

#include <worstcase/numerics/validated/verified_solver.hpp>

namespace worstcase {

struct VerifiedSolver::System {
  System(const double* matrix, int order, SolverMethod solver_method, SolverKernels solver_kernels);

  std::size_t n;
  SolverMethod method;
  SolverKernels kernels;
  std::string_view failure;
  /// Entry (i, j) of A is the user's times 2^(row_exponents[i] + column_exponents[j]), to within
  /// the smallest subnormal number.
  std::vector<int> row_exponents;
  std::vector<int> column_exponents;
  std::vector<double> A;
  /// An approximate inverse, by columns.
  std::vector<double> R;
  /// K encloses RA. Its other entries are kept by rows, with zeros on the diagonal; the relaxed
  /// methods have moved the midpoints into the radii.
  std::vector<Interval> K_diagonal;
  std::vector<double> K_midpoint;
  std::vector<double> K_radius;
  /// <K> u >= v > 0 with u > 0, where <K> is the comparison matrix: the proof that A is regular.
  std::vector<double> u;
  std::vector<double> v;
};

/// Bounds the relative error of an inner product of n terms, and of a few operations after it, in
/// any rounding mode.
inline double summation_error(std::size_t n) {
  return static_cast<double>(n + 4) * 0x1p-52;
}

/// Bounds what such a product loses to underflow, even when flushed to zero.
inline double underflow_error(std::size_t n) {
  return static_cast<double>(n + 4) * 0x1p-1020;
}

/// An upper bound on a sum of n products that are not negative, given its computed value.
inline double sum_bound(double computed, std::size_t n) {
  return computed * (1 + summation_error(n)) + underflow_error(n);
}

/// An inner product in floating point.
double inner_product(const double* x, const double* y, std::size_t n);

}  // namespace worstcase
