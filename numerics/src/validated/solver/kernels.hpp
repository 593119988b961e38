// The verified solver's O(n^3) work, in floating point. Matrices are n by n.
#pragma once

#include <vector>

#include <worstcase/numerics/validated/verified_solver.hpp>

namespace worstcase {

/// Replaces A by an approximate inverse. Returns false at a pivot of zero.
bool invert_in_place(SolverKernels kernels, std::vector<double>& A, int n);

/// XY by rows, from X and Y by columns.
std::vector<double> product_by_rows(SolverKernels kernels, const std::vector<double>& X,
                                    const std::vector<double>& Y, int n);

}  // namespace worstcase
