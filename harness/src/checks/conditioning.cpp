// conditioning_of: what tells a well-posed counterexample from a degenerate one.
#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/numerics/singular_values.hpp>
#include <worstcase/numerics/validated/reference.hpp>

#include "checks/verification.hpp"

namespace worstcase {
namespace {

/// These are for a reader.
double to_four_digits(double x) {
  if (std::isnan(x)) return x;
  return std::abs(x) < 1e308 ? parse_real("a ratio", fmt::format("{:.3e}", x)) : HUGE_VAL;
}

/// A real matrix with at least as many rows as columns, and the condition number of A.
Array tall_and_real(const Array& A, double largest) {
  const bool wide = A.cols > A.rows;
  const int rows = wide ? A.cols : A.rows;
  const int cols = wide ? A.rows : A.cols;
  Array B = Array::zeros(rows * A.parts(), cols * A.parts());
  for (int j = 0; j < cols; ++j) {
    for (int i = 0; i < rows; ++i) {
      const auto part = [&](int which) {
        return std::ldexp(wide ? A(j, i, which) : A(i, j, which), -std::ilogb(largest));
      };
      B(i, j) = part(0);
      if (!A.complex) continue;
      B(rows + i, cols + j) = part(0);
      B(rows + i, j) = part(1);
      B(i, cols + j) = -part(1);
    }
  }
  return B;
}

/// 1 / sigma_min, from the inverse of R in A = QR. Modified Gram-Schmidt runs in so many bits that
/// what should be zero on the diagonal of R gives an overflow in double.
double norm_of_inverse(const Array& A) {
  MpfrArithmetic mpfr(1279);
  const ArithmeticScope scope(&mpfr);
  const int n = A.cols;
  std::vector<Number> Q(A.data.begin(), A.data.end());
  // The column operations that turn A into Q turn the identity into the inverse of R.
  std::vector<Number> X(static_cast<std::size_t>(n) * n);
  const auto dot = [&](int j, int k) {
    Number sum = 0;
    for (int i = 0; i < A.rows; ++i) sum += Q[A.index(i, j)] * Q[A.index(i, k)];
    return sum;
  };
  Array inverse = Array::zeros(n, n);
  for (int k = 0; k < n; ++k) {
    X[inverse.index(k, k)] = 1;
    for (int j = 0; j < k; ++j) {
      const Number r = dot(j, k);
      for (int i = 0; i < A.rows; ++i) Q[A.index(i, k)] -= r * Q[A.index(i, j)];
      for (int i = 0; i <= j; ++i) X[inverse.index(i, k)] -= r * X[inverse.index(i, j)];
    }
    const Number scale = 1 / sqrt(dot(k, k));
    for (int i = 0; i < A.rows; ++i) Q[A.index(i, k)] *= scale;
    for (int i = 0; i <= k; ++i) {
      inverse(i, k) = (X[inverse.index(i, k)] *= scale).approximation();
      if (!std::isfinite(inverse(i, k))) return HUGE_VAL;
    }
  }
  return singular_range(std::move(inverse)).largest;
}

/// Nothing if the matrix is too large for the precision that it would need.
std::optional<double> condition_number(const Array& A, double largest) {
  constexpr double most_work_in_double = 2e8;
  constexpr double most_certified_work = 2e6;
  constexpr double most_work_in_mpfr = 7e4;
  if (largest == 0) return HUGE_VAL;
  const Array B = tall_and_real(A, largest);
  const double work = 1.0 * B.rows * B.cols * B.cols;
  if (work > most_work_in_double) return std::nullopt;
  const SingularRange sigma = singular_range(B);
  if (sigma.smallest > 1e-10 * sigma.largest) return to_four_digits(sigma.largest / sigma.smallest);
  if (B.rows == B.cols && work <= most_certified_work) {
    if (auto inverse = certified_inverse(B.data.data(), B.rows)) {
      const Array X{Rank::matrix, B.rows, B.cols, false, std::move(*inverse)};
      return to_four_digits(sigma.largest * singular_range(X).largest);
    }
  }
  if (work > most_work_in_mpfr) return std::nullopt;
  return to_four_digits(sigma.largest * norm_of_inverse(B));
}

double spread(const std::vector<double>& norms) {
  const auto [least, most] = std::minmax_element(norms.begin(), norms.end());
  return *most == 0 ? 1 : to_four_digits(*most / *least);
}

}  // namespace

std::vector<Conditioning> conditioning_of(const Arrays& inputs) {
  std::vector<Conditioning> all;
  for (const auto& [name, A] : inputs) {
    Conditioning& details = all.emplace_back();
    details.input = name;
    std::vector<double> row_norms(A.rows);
    std::vector<double> column_norms(A.cols);
    for (std::size_t k = 0; k < A.data.size(); ++k) {
      const double size = std::abs(A.data[k]);
      const std::size_t entry = k / A.parts();
      row_norms[entry % A.rows] = std::max(row_norms[entry % A.rows], size);
      column_norms[entry / A.rows] = std::max(column_norms[entry / A.rows], size);
      details.largest = std::max(details.largest, size);
      if (size != 0 && (details.smallest == 0 || size < details.smallest)) details.smallest = size;
    }
    if (A.rank != Rank::matrix) continue;
    details.condition = condition_number(A, details.largest);
    details.row_scaling = spread(row_norms);
    details.column_scaling = spread(column_norms);
  }
  return all;
}

}  // namespace worstcase
