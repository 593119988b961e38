#include "evolution/kernels.hpp"

namespace worstcase::kernels {
namespace {

using Four = double __attribute__((vector_size(32), aligned(8), may_alias));

#define WORSTCASE_INLINE __attribute__((always_inline))

WORSTCASE_INLINE inline const Four& four(const double* x) {
  return *reinterpret_cast<const Four*>(x);
}

WORSTCASE_INLINE inline Four& four(double* x) {
  return *reinterpret_cast<Four*>(x);
}

/// A 4 by 8 tile of a matrix product, held in registers.
struct Tile {
  Four sums[4][2] = {};

  /// Adds the outer product of 4 numbers that lie `apart` with 8 that lie together.
  WORSTCASE_INLINE void add(const double* column, std::size_t apart, const double* row) {
#pragma GCC unroll 4
    for (std::size_t r = 0; r < 4; ++r) {
      sums[r][0] += column[r * apart] * four(row);
      sums[r][1] += column[r * apart] * four(row + 4);
    }
  }
};

#ifdef __x86_64__
template <class Loop>
__attribute__((target("avx2"))) auto with_avx2(Loop loop) {
  return loop();
}
#endif

/// Compiles a loop twice, and runs the form that suits the CPU.
template <class Loop>
auto dispatch(Loop loop) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return with_avx2(loop);
#endif
  return loop();
}

}  // namespace

double dot(const double* x, const double* y, std::size_t stride) {
  return dispatch([=]() WORSTCASE_INLINE {
    Four sum{};
    for (std::size_t i = 0; i < stride; i += 8) {
      sum += four(x + i) * four(y + i) + four(x + i + 4) * four(y + i + 4);
    }
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
  });
}

void blend(double keep, double* y, double a, const double* x, std::size_t stride) {
  dispatch([=]() WORSTCASE_INLINE {
    for (std::size_t i = 0; i < stride; i += 4) four(y + i) = keep * four(y + i) + a * four(x + i);
  });
}

void multiply_lanes(const double* A, const double* Z, double* Y, std::size_t stride) {
  dispatch([=]() WORSTCASE_INLINE {
    for (std::size_t i = 0; i < stride; i += 4) {
      Tile tile;
      for (std::size_t k = 0; k < i + 4; ++k) tile.add(A + i * stride + k, stride, Z + 8 * k);
#pragma GCC unroll 8
      for (std::size_t r = 0; r < 8; ++r) four(Y + 8 * i + 4 * r) = tile.sums[r / 2][r % 2];
    }
  });
}

void add_products(double keep, double* M, const double* W, const double* Z, std::size_t count,
                  std::size_t stride) {
  dispatch([=]() WORSTCASE_INLINE {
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
  });
}

}  // namespace worstcase::kernels
