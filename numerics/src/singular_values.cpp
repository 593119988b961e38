// Householder's reduction to bidiagonal form, and bisection on its Golub-Kahan matrix (Golub and
// Van Loan, Matrix Computations, sections 5.4.8 and 8.6).
#include <worstcase/numerics/singular_values.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include <worstcase/numerics/magnitude.hpp>

namespace worstcase {
namespace {

using Doubles = std::vector<double>;

/// Turns x into the v for which I - vv' takes x to a multiple of e1, and returns the norm of x.
double make_reflector(Doubles& x) {
  // Beside a largest entry near 1, so short a vector is zero, and its squares could underflow.
  constexpr double negligible = 0x1p-400;
  const double norm = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
  const double scale = norm > negligible ? 1 / std::sqrt(norm * (norm + std::abs(x[0]))) : 0;
  x[0] += std::copysign(norm, x[0]);
  for (double& entry : x) entry *= scale;
  return norm;
}

/// The magnitudes of the bidiagonal's entries, from the diagonal and from above it in turn.
Doubles bidiagonalize(Array& A) {
  Doubles band;
  for (int k = 0; k < A.cols; ++k) {
    Doubles v(&A(k, k), &A(k, k) + (A.rows - k));
    band.push_back(make_reflector(v));
    Doubles w;
    for (int j = k + 1; j < A.cols; ++j) {
      double* const column = &A(k, j);
      const double along = std::inner_product(v.begin(), v.end(), column, 0.0);
      for (std::size_t i = 0; i < v.size(); ++i) column[i] -= along * v[i];
      w.push_back(column[0]);
    }
    if (w.empty()) break;
    band.push_back(make_reflector(w));
    Doubles Aw(v.size());
    for (int j = k + 1; j < A.cols; ++j) {
      const double* const column = &A(k, j);
      for (std::size_t i = 0; i < Aw.size(); ++i) Aw[i] += column[i] * w[j - k - 1];
    }
    for (int j = k + 1; j < A.cols; ++j) {
      double* const column = &A(k, j);
      for (std::size_t i = 0; i < Aw.size(); ++i) column[i] -= Aw[i] * w[j - k - 1];
    }
  }
  return band;
}

/// How many singular values lie below x > 0, by the inertia of the Golub-Kahan matrix less x.
int count_below(const Doubles& band, double x) {
  double pivot = -x;
  int negative = 1;
  for (const double entry : band) {
    pivot = -x - entry * entry / pivot;
    if (pivot == 0) pivot = -std::numeric_limits<double>::min();
    negative += pivot < 0 ? 1 : 0;
  }
  return negative - static_cast<int>(band.size() + 1) / 2;
}

/// The singular value that has `index` others below it.
double bisect(const Doubles& band, int index) {
  constexpr int halvings = 64;
  double lo = 0;
  double hi = 2 * *std::max_element(band.begin(), band.end());
  for (int step = 0; step < halvings; ++step) {
    const double middle = (lo + hi) / 2;
    (count_below(band, middle) > index ? hi : lo) = middle;
  }
  return lo;
}

}  // namespace

SingularRange singular_range(Array A) {
  const double largest = largest_magnitude(A.data);
  if (largest == 0) return {};
  const int exponent = std::ilogb(largest);
  for (double& entry : A.data) entry = std::ldexp(entry, -exponent);
  const Doubles band = bidiagonalize(A);
  return {std::ldexp(bisect(band, A.cols - 1), exponent), std::ldexp(bisect(band, 0), exponent)};
}

}  // namespace worstcase
