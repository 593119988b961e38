#include <worstcase/numerics/validated/exact_solver.hpp>

#include <algorithm>

namespace worstcase {
namespace {

using Row = std::vector<mpz_class>;

/// Row i of [A b], times the power of two that makes it whole.
Row integer_row(std::span<const double> A, std::span<const double> b, std::size_t i) {
  const std::size_t n = b.size();
  std::vector<mpq_class> entries;
  mpz_class denominator = 1;
  for (std::size_t j = 0; j <= n; ++j) {
    entries.emplace_back(j < n ? A[j * n + i] : b[i]);
    denominator = std::max(denominator, entries.back().get_den());
  }
  Row row;
  for (const mpq_class& entry : entries)
    row.emplace_back(denominator / entry.get_den() * entry.get_num());
  return row;
}

}  // namespace

// Bareiss's fraction-free Gauss-Jordan elimination, whose last pivot is the determinant.
std::vector<mpq_class> exact_solution(std::span<const double> A, std::span<const double> b) {
  const std::size_t n = b.size();
  std::vector<Row> rows;
  for (std::size_t i = 0; i < n; ++i) rows.push_back(integer_row(A, b, i));
  mpz_class previous = 1;
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    while (pivot < n && rows[pivot][k] == 0) ++pivot;
    if (pivot == n) return {};
    std::swap(rows[k], rows[pivot]);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = k + 1; j <= n && i != k; ++j) {
        rows[i][j] = (rows[i][j] * rows[k][k] - rows[i][k] * rows[k][j]) / previous;
      }
    }
    previous = rows[k][k];
  }
  std::vector<mpq_class> x;
  for (const Row& row : rows) {
    x.emplace_back(row[n], previous);
    x.back().canonicalize();
  }
  return x;
}

}  // namespace worstcase
