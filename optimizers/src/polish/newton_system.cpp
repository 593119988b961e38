#include "polish/newton_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels.hpp"

namespace worstcase::polish {
namespace {

/// The kernels take this many columns at a time.
constexpr int block = 8;
/// The diagonal is raised by a few units of roundoff, so that rounding alone does not make a
/// semidefinite H indefinite.
constexpr double rounding_guard = 1e-15;

/// What a row costs beyond its products, in multiply-adds: for each column in a factorization, and
/// in all in a solve, where each row waits for a division.
constexpr double factor_overhead = 10;
constexpr double solve_overhead = 200;

/// The first column of the block that holds the diagonal of row i.
int first_column(int i) {
  return i / block * block;
}

}  // namespace

NewtonSystem::NewtonSystem(std::vector<double> D)
    : m_(static_cast<int>(D.size())),
      stride_((m_ + block - 1) / block * block),
      D_(std::move(D)),
      H_(static_cast<std::size_t>(m_) * stride_),
      R_(H_.size()) {}

double* NewtonSystem::row(std::vector<double>& matrix, int i) const {
  return &matrix[static_cast<std::size_t>(i) * stride_];
}

/// Returns the row whose pivot is not positive, or m.
int NewtonSystem::factor_rows(double shift) {
  for (int i = 0; i < m_; ++i) {
    double* const r = row(R_, i);
    const int first = first_column(i);
    std::copy_n(row(H_, i) + first, stride_ - first, r + first);
    r[i] += rounding_guard * std::abs(r[i]) + shift * D_[i];
    kernels::subtract_rows(R_.data(), i, first, stride_);
    if (!(r[i] > 0 && r[i] < HUGE_VAL)) return i;
    std::fill(r + first, r + i, 0.0);
    kernels::blend(1 / std::sqrt(r[i]), r + first, 0, r + first, stride_ - first);
  }
  return m_;
}

/// Solves with R', and then with R.
void NewtonSystem::substitute(std::span<double> b) {
  for (int i = 0; i < m_; ++i) {
    const double* const r = row(R_, i);
    const int first = first_column(i);
    const double known = b[i] / r[i];
    kernels::blend(1, &b[first], -known, r + first, stride_ - first);
    b[i] = known;
  }
  for (int i = m_ - 1; i >= 0; --i) {
    const double* const r = row(R_, i);
    const int first = first_column(i);
    const double given = std::exchange(b[i], 0.0);
    b[i] = (given - kernels::dot(r + first, &b[first], stride_ - first)) / r[i];
  }
}

bool NewtonSystem::factor(double shift) {
  const int last = kernels::dispatch([&] { return factor_rows(shift); });
  for (int i = 0; i <= std::min(last, m_ - 1); ++i) {
    algebra_ += (i + factor_overhead) * (stride_ - first_column(i));
  }
  return last == m_;
}

void NewtonSystem::solve(std::span<double> b) {
  kernels::dispatch([&] { substitute(b); });
  algebra_ += (m_ + solve_overhead) * m_;
}

}  // namespace worstcase::polish
