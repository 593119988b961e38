#include "validated/solver/system.hpp"

#include <array>
#include <bit>
#include <cstdint>

#include <worstcase/detail/instructions.hpp>

#include "validated/solver/kernels.hpp"

namespace worstcase {
namespace {

using System = VerifiedSolver::System;
using Doubles = std::vector<double>;

/// Keeps every sum of products far from overflow, which a directed rounding would hide.
constexpr double largest_inverse_entry = 0x1p900;

double times_power_of_two(double x, int exponent) {
  if (std::abs(exponent) > 1022) return detail::scaled(x, exponent);
  return x * std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

int normalizing_exponent(double largest) {
  return largest > 0 ? -detail::exponent_of(largest) - 1 : 0;
}

std::vector<int> normalizing_row_exponents(const double* matrix, std::size_t n) {
  Doubles largest(n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i < n; ++i)
      largest[i] = std::max(largest[i], std::abs(matrix[j * n + i]));
  }
  std::vector<int> exponents(n);
  std::transform(largest.begin(), largest.end(), exponents.begin(), normalizing_exponent);
  return exponents;
}

/// Scales the rows and then the columns by powers of two, to largest entries just under 1.
void equilibrate(System& system, const double* matrix) {
  const std::size_t n = system.n;
  system.row_exponents = normalizing_row_exponents(matrix, n);
  system.A.resize(n * n);
  for (std::size_t j = 0; j < n; ++j) {
    const auto scaled = [&](std::size_t i, int exponent) {
      return times_power_of_two(matrix[j * n + i], system.row_exponents[i] + exponent);
    };
    double largest = 0;
    for (std::size_t i = 0; i < n; ++i) largest = std::max(largest, std::abs(scaled(i, 0)));
    const int exponent = system.column_exponents[j] = normalizing_exponent(largest);
    for (std::size_t i = 0; i < n; ++i) system.A[j * n + i] = scaled(i, exponent);
  }
}

bool invert(System& system) {
  system.R = system.A;
  if (!invert_in_place(system.kernels, system.R, static_cast<int>(system.n))) return false;
  for (double& entry : system.R) {
    if (!(std::abs(entry) < largest_inverse_entry)) return false;
    // A BLAS thread might read a subnormal number as zero, and any R will do.
    if (std::abs(entry) < std::numeric_limits<double>::min()) entry = 0;
  }
  return true;
}

Doubles multiply(const System& system, const Doubles& X, const Doubles& Y) {
  return product_by_rows(system.kernels, X, Y, static_cast<int>(system.n));
}

Doubles absolute(Doubles X) {
  for (double& entry : X) entry = std::abs(entry);
  return X;
}

/// Sets K to an enclosure of RA, but for underflow, by two matrix products.
void enclose_product(System& system) {
  system.K_radius = multiply(system, absolute(system.R), absolute(system.A));
  system.K_midpoint = multiply(system, system.R, system.A);
  for (double& radius : system.K_radius) radius *= summation_error(system.n);
}

/// Adds XY to K, but for underflow.
void add_product(System& system, const Doubles& X, const Doubles& Y) {
  const Doubles magnitudes = multiply(system, absolute(X), absolute(Y));
  const Doubles product = multiply(system, X, Y);
  for (std::size_t k = 0; k < product.size(); ++k) {
    system.K_midpoint[k] += product[k];
    const double error =
        summation_error(system.n) * magnitudes[k] + 0x1p-52 * std::abs(system.K_midpoint[k]);
    system.K_radius[k] = (system.K_radius[k] + error) * (1 + 0x1p-50);
  }
}

/// Moves the multiples of 2^-exponents[i] out of each row i of X, and returns them.
Doubles take_leading_bits(Doubles& X, const std::vector<int>& exponents) {
  Doubles leading(X.size());
  for (std::size_t k = 0; k < X.size(); ++k) {
    const int exponent = exponents[k % exponents.size()];
    leading[k] = times_power_of_two(std::trunc(times_power_of_two(X[k], exponent)), -exponent);
    X[k] -= leading[k];
  }
  return leading;
}

/// The same enclosure, about a million times narrower, by five products. The leading parts of R
/// and A are so short that their product is exact (Ozaki, Ogita, Oishi and Rump, 2012).
void enclose_split_product(System& system) {
  const std::size_t n = system.n;
  const int bits = (52 - static_cast<int>(std::bit_width(n))) / 2;
  std::vector<int> exponents = normalizing_row_exponents(system.R.data(), n);
  for (int& exponent : exponents) exponent += bits;
  Doubles R_rest = system.R;
  Doubles A_rest = system.A;
  const Doubles R_leading = take_leading_bits(R_rest, exponents);
  system.K_midpoint = multiply(system, R_leading, take_leading_bits(A_rest, {bits}));
  system.K_radius.assign(n * n, 0);
  add_product(system, R_leading, A_rest);
  add_product(system, R_rest, system.A);
}

/// Allows for underflow, in the products and in the entries of A, and takes out the diagonal.
void finish_enclosure(System& system) {
  const std::size_t n = system.n;
  Doubles row_sums(n, 1.0);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i < n; ++i) row_sums[i] += std::abs(system.R[j * n + i]);
  }
  for (std::size_t i = 0; i < n; ++i) {
    double* midpoint = &system.K_midpoint[i * n];
    double* radius = &system.K_radius[i * n];
    const double underflow = 8 * underflow_error(n) * row_sums[i];
    for (std::size_t j = 0; j < n; ++j) radius[j] = (radius[j] + underflow) * (1 + 0x1p-50);
    system.K_diagonal[i] = midpoint[i] + Interval::within(radius[i]);
    midpoint[i] = 0;
    radius[i] = 0;
  }
}

/// Bounds the magnitudes of K's entries off the diagonal.
Doubles inflated(const System& system) {
  Doubles magnitudes = system.K_radius;
  for (std::size_t k = 0; k < magnitudes.size(); ++k) {
    magnitudes[k] = (magnitudes[k] + std::abs(system.K_midpoint[k])) * (1 + 0x1p-50);
  }
  return magnitudes;
}

/// Starts from u = (1, ..., 1), and improves it by Jacobi's iteration on <K> u = (1, ..., 1).
bool find_positive_vectors(System& system, const Doubles& magnitudes) {
  constexpr int max_rounds = 30;
  const std::size_t n = system.n;
  Doubles next(n, 1.0);
  for (int round = 0; round < max_rounds; ++round) {
    system.u = next;
    for (std::size_t i = 0; i < n; ++i) {
      const double diagonal = system.K_diagonal[i].mignitude();
      const double others = sum_bound(inner_product(&magnitudes[i * n], system.u.data(), n), n);
      next[i] = (1 + others) / diagonal;
      if (!(next[i] > 0 && next[i] < 0x1p100)) return false;
      system.v[i] = (Interval(diagonal) * system.u[i] - others).lo;
    }
    if (*std::min_element(system.v.begin(), system.v.end()) > 0) return true;
  }
  return false;
}

bool prove_regular(System& system) {
  finish_enclosure(system);
  Doubles magnitudes = inflated(system);
  if (!find_positive_vectors(system, magnitudes)) return false;
  if (system.method != SolverMethod::certifylss) {
    system.K_radius = std::move(magnitudes);
    system.K_midpoint = Doubles();
  }
  return true;
}

}  // namespace

double inner_product(const double* x, const double* y, std::size_t n) {
  std::array<double, 4> sums{};
  std::size_t j = 0;
  for (; j + 4 <= n; j += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += x[j + k] * y[j + k];
  }
  for (; j < n; ++j) sums[0] += x[j] * y[j];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

VerifiedSolver::System::System(const double* matrix, int order, SolverMethod solver_method,
                               SolverKernels solver_kernels)
    : n(order),
      method(solver_method),
      kernels(solver_kernels),
      column_exponents(n),
      K_diagonal(n),
      v(n) {
  if (!std::all_of(matrix, matrix + n * n, [](double entry) { return std::isfinite(entry); })) {
    failure = "A has an entry that is not finite";
    return;
  }
  equilibrate(*this, matrix);
  if (!invert(*this)) {
    failure = "A is singular to working precision";
    return;
  }
  enclose_product(*this);
  if (prove_regular(*this)) return;
  enclose_split_product(*this);
  if (!prove_regular(*this)) failure = "A is singular or too ill-conditioned";
}

}  // namespace worstcase
