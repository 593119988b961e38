// The verified solver as a reference that is faster than MPFR. Matrices are n by n, by
// columns. An empty result means that it could not certify, and that MPFR should take over.
#pragma once

#include <optional>
#include <vector>

namespace worstcase {

/// The inverse, each of whose columns is proved right to 48 bits, normwise.
std::optional<std::vector<double>> certified_inverse(const double* A, int n);

/// |x - y| / |y| in the infinity norm, where A y = b exactly, proved right to 20 bits.
std::optional<double> certified_forward_error(const double* A, int n, const double* x,
                                              const double* b);

}  // namespace worstcase
