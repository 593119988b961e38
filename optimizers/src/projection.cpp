// Layout::project: limits first, entry by entry, and then the structure that couples entries.
#include <algorithm>
#include <complex>
#include <cstring>
#include <vector>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/optimizers/layout.hpp>

#include "kernels.hpp"

namespace worstcase {
namespace {

/// Clamps `count` values and flushes the tiny ones; a NaN stays. Returns whether none was NaN.
template <class Doubles>
__attribute__((always_inline)) inline bool limit_in(const Block& block, const double* x, double* to,
                                                    int count) {
  constexpr int width = sizeof(Doubles) / sizeof(double);
  const Doubles zero{};
  const Doubles lo = zero + block.lo;
  const Doubles hi = zero + block.hi;
  const Doubles smallest = zero + block.smallest;
  auto nan = zero != zero;
  for (int i = 0; i < count; i += width) {
    Doubles v;
    std::memcpy(&v, x + i, sizeof v);
    v = v < lo ? lo : v;
    v = v > hi ? hi : v;
    v = ((v < smallest) & (v > -smallest)) ? zero : v;
    nan |= v != v;
    std::memcpy(to + i, &v, sizeof v);
  }
  auto any = nan[0];
#pragma GCC unroll 4
  for (int k = 1; k < width; ++k) any |= nan[k];
  return any == 0;
}

/// As many values as possible in vectors of `Doubles`, and the rest one by one.
template <class Doubles>
__attribute__((always_inline)) inline bool limit_all(const Block& block, const double* x,
                                                     double* to, int count) {
  using One = double __attribute__((vector_size(8)));
  const int bulk = count & ~3;
  const bool rest = bulk == count || limit_in<One>(block, x + bulk, to + bulk, count - bulk);
  return limit_in<Doubles>(block, x, to, bulk) && rest;
}

__attribute__((noinline)) bool limit_portably(const Block& block, const double* x, double* to,
                                              int count) {
  using Two = double __attribute__((vector_size(16)));
  return limit_all<Two>(block, x, to, count);
}

__attribute__((noinline)) void round_entries(const Block& block, Precision precision,
                                             const double* x, double* to, int count) {
  for (int i = 0; i < count; ++i) {
    to[i] = round_to(precision, block.integer ? std::round(x[i]) + 0.0 : x[i]);
  }
}

inline bool limit(const Block& block, Precision precision, const double* x, double* to, int count) {
  if (block.integer || precision != Precision::binary64) {
    round_entries(block, precision, x, to, count);
    x = to;
  }
  using Four = double __attribute__((vector_size(32)));
  return kernels::dispatch([=, &block] { return limit_all<Four>(block, x, to, count); },
                           [=, &block] { return limit_portably(block, x, to, count); });
}

/// The least value that an entry may take above x, or the greatest below it; it may pass a bound.
double neighbour(const Block& block, Precision precision, double x, bool upwards) {
  double next = next_in(precision, x, upwards);
  if (block.integer) next = upwards ? std::ceil(next) : std::floor(next);
  if (std::abs(next) >= block.smallest) return next;
  if (x != 0) return 0;
  return upwards ? block.smallest : -block.smallest;
}

bool make_increasing(const Block& block, Precision precision, double* x) {
  double* const end = x + block.size;
  if (std::adjacent_find(x, end, std::greater_equal<>()) == end) return true;
  std::sort(x, end);
  for (int i = 1; i < block.size; ++i) {
    if (x[i] <= x[i - 1]) x[i] = std::min(neighbour(block, precision, x[i - 1], true), block.hi);
  }
  for (int i = block.size - 2; i >= 0; --i) {
    if (x[i] >= x[i + 1]) x[i] = neighbour(block, precision, x[i + 1], false);
  }
  return x[0] >= block.lo;
}

/// Runs Cholesky's method with the diagonal lowered by a margin over its backward error (Higham,
/// Accuracy and Stability, Theorem 10.7), so that success proves definiteness. A pivot that is not
/// positive is reflected, by raising its diagonal entry, which disturbs no other structure.
template <class Scalar>
bool make_positive_definite(const Layout& layout, const Block& block, double* x) {
  const int n = block.rows;
  const double shrink = 1 - 0x1p-52 * block.parts() * n * (n + 2);
  thread_local std::vector<Scalar> R;
  R.resize(static_cast<std::size_t>(n) * n);
  for (int j = 0; j < n; ++j) {
    Scalar* const column = &R[static_cast<std::size_t>(j) * n];
    double squares = 0;
    for (int i = 0; i < j; ++i) {
      const int variable = layout.variable(block, i, j);
      Scalar sum = 0;
      if (variable >= 0) std::copy_n(x + variable, block.parts(), reinterpret_cast<double*>(&sum));
      const Scalar* const earlier = &R[static_cast<std::size_t>(i) * n];
      for (int k = 0; k < i; ++k) {
        if constexpr (std::is_same_v<Scalar, double>) {
          sum -= earlier[k] * column[k];
        } else {
          sum -= std::conj(earlier[k]) * column[k];
        }
      }
      column[i] = sum / std::real(earlier[i]);
      squares += std::norm(column[i]);
    }
    double& diagonal = x[layout.variable(block, j, j)];
    // Below this the margin does not cover underflow.
    constexpr double least_diagonal = 0x1p-1000;
    if (!(diagonal * shrink > squares && diagonal >= least_diagonal)) {
      const double pivot = std::abs(diagonal - squares);
      diagonal = (squares + (pivot == 0 && squares == 0 ? 1 : pivot)) / (shrink * shrink);
      diagonal = std::max(diagonal, least_diagonal);
      if (!limit(block, layout.precision(), &diagonal, &diagonal, 1)) return false;
      if (!(diagonal * shrink > squares)) {
        diagonal = neighbour(block, layout.precision(), diagonal, true);
      }
      if (!(diagonal * shrink > squares && diagonal <= block.hi)) return false;
    }
    column[j] = std::sqrt(diagonal * shrink - squares);
  }
  return true;
}

bool coupled(const Block& block) {
  return block.increasing || block.positive_definite;
}

__attribute__((noinline)) bool restore_structure(const Layout& layout, const Block& block,
                                                 double* x) {
  if (block.increasing) return make_increasing(block, layout.precision(), x + block.first);
  if (block.hermitian) return make_positive_definite<std::complex<double>>(layout, block, x);
  return make_positive_definite<double>(layout, block, x);
}

}  // namespace

bool Layout::project(const double* x, double* to) const {
  for (const Block& block : blocks_) {
    if (!limit(block, precision_, x + block.first, to + block.first, block.size)) return false;
    if (coupled(block) && !restore_structure(*this, block, to)) return false;
  }
  return true;
}

unsigned Layout::project_batch(const double* x, double* to) const {
  unsigned projected = (1U << batch_width) - 1;
  for (const Block& block : blocks_) {
    const int first = block.first * batch_width;
    const int count = block.size * batch_width;
    if (!limit(block, precision_, x + first, to + first, count)) {
      for (int i = first; i < first + count; ++i) {
        if (std::isnan(to[i])) projected &= ~(1U << i % batch_width);
      }
    }
    if (!coupled(block)) continue;
    thread_local std::vector<double> point;
    point.resize(size_);
    for (int k = 0; k < batch_width; ++k) {
      if ((projected >> k & 1) == 0) continue;
      const int end = block.first + block.size;
      for (int i = block.first; i < end; ++i) point[i] = to[i * batch_width + k];
      if (!restore_structure(*this, block, point.data())) projected &= ~(1U << k);
      for (int i = block.first; i < end; ++i) to[i * batch_width + k] = point[i];
    }
  }
  return projected;
}

}  // namespace worstcase
