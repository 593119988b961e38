// The inner loops of CMA-ES. They use AVX2 where there is one, with the same bits either way.
#pragma once

#include <cstddef>

namespace worstcase::kernels {

/// Rows are `stride` long, a multiple of 8, and padded with zeros.

/// The sum of x[i] y[i] over a row.
double dot(const double* x, const double* y, std::size_t stride);

/// y = keep y + a x over a row.
void blend(double keep, double* y, double a, const double* x, std::size_t stride);

/// Y = A Z for a square lower triangular A, and Z and Y with 8 columns.
void multiply_lanes(const double* A, const double* Z, double* Y, std::size_t stride);

/// M = keep M + W' Z on and near the lower triangle, for W and Z with `count` rows.
void add_products(double keep, double* M, const double* W, const double* Z, std::size_t count,
                  std::size_t stride);

}  // namespace worstcase::kernels
