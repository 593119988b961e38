// The inner loops of dense algebra. Rows are `stride` long, a multiple of 8, and padded with zeros.
// The order of every sum is spelt out, so the bits are the same with AVX2 and without.
#pragma once

#include <cstddef>

namespace worstcase::kernels {

// The attributes stand at the name: after the type, Clang ignores the lower alignment.
using Four __attribute__((vector_size(32), aligned(8), may_alias)) = double;
static_assert(alignof(Four) == alignof(double));

inline const Four& four(const double* x) {
  return *reinterpret_cast<const Four*>(x);
}

inline Four& four(double* x) {
  return *reinterpret_cast<Four*>(x);
}

#ifdef __x86_64__
template <class Work>
__attribute__((target("avx2"), flatten)) auto with_avx2(const Work& work) {
  return work();
}
#endif

/// Compiles `wide` and all that it calls for AVX2, and runs it if the CPU can, or else `narrow`.
template <class Wide, class Narrow>
auto dispatch([[maybe_unused]] const Wide& wide, const Narrow& narrow) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return with_avx2(wide);
#endif
  return narrow();
}

/// Compiles `work` and all that it calls twice, and runs the form that suits the CPU.
template <class Work>
auto dispatch(const Work& work) {
  return dispatch(work, work);
}

inline double dot(const double* x, const double* y, std::size_t stride) {
  Four sum{};
  for (std::size_t i = 0; i < stride; i += 8) {
    sum += four(x + i) * four(y + i) + four(x + i + 4) * four(y + i + 4);
  }
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/// y = keep y + a x.
inline void blend(double keep, double* y, double a, const double* x, std::size_t stride) {
  for (std::size_t i = 0; i < stride; i += 4) four(y + i) = keep * four(y + i) + a * four(x + i);
}

/// A 4 by 8 tile of a matrix product, held in registers.
struct Tile {
  Four sums[4][2] = {};

  /// Adds the outer product of 4 numbers that lie `apart` with 8 that lie together.
  void add(const double* column, std::size_t apart, const double* row) {
#pragma GCC unroll 4
    for (std::size_t r = 0; r < 4; ++r) {
      sums[r][0] += column[r * apart] * four(row);
      sums[r][1] += column[r * apart] * four(row + 4);
    }
  }
};

/// Y = A Z for a square lower triangular A, and Z and Y with 8 columns.
inline void multiply_lanes(const double* A, const double* Z, double* Y, std::size_t stride) {
  for (std::size_t i = 0; i < stride; i += 4) {
    Tile tile;
    for (std::size_t k = 0; k < i + 4; ++k) tile.add(A + i * stride + k, stride, Z + 8 * k);
#pragma GCC unroll 8
    for (std::size_t r = 0; r < 8; ++r) four(Y + 8 * i + 4 * r) = tile.sums[r / 2][r % 2];
  }
}

/// M = keep M + W' Z on and near the lower triangle, for W and Z with `count` rows.
inline void add_products(double keep, double* M, const double* W, const double* Z,
                         std::size_t count, std::size_t stride) {
  for (std::size_t i = 0; i < stride; i += 4) {
    for (std::size_t j = 0; j <= i; j += 8) {
      Tile tile;
      for (std::size_t k = 0; k < count; ++k) tile.add(W + k * stride + i, 1, Z + k * stride + j);
#pragma GCC unroll 8
      for (std::size_t r = 0; r < 8; ++r) {
        Four& entries = four(M + (i + r / 2) * stride + j + 4 * (r % 2));
        entries = keep * entries + tile.sums[r / 2][r % 2];
      }
    }
  }
}

/// From row i of R, from column `first` on, subtracts each earlier row k times R(k, i): a step of
/// Cholesky's method. `first` is a multiple of 8.
inline void subtract_rows(double* R, std::size_t i, std::size_t first, std::size_t stride) {
  for (std::size_t j = first; j < stride; j += 8) {
    // Two rows at a time, so that the additions do not wait for each other.
    Four sums[4] = {};
    const double* row = R;
    for (std::size_t k = 1; k < i; k += 2, row += 2 * stride) {
      sums[0] += row[i] * four(row + j);
      sums[1] += row[i] * four(row + j + 4);
      sums[2] += row[stride + i] * four(row + stride + j);
      sums[3] += row[stride + i] * four(row + stride + j + 4);
    }
    if (i % 2 == 1) {
      sums[0] += row[i] * four(row + j);
      sums[1] += row[i] * four(row + j + 4);
    }
    four(R + i * stride + j) -= sums[0] + sums[2];
    four(R + i * stride + j + 4) -= sums[1] + sums[3];
  }
}

}  // namespace worstcase::kernels
