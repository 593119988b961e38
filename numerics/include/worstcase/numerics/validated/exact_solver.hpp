// Small linear systems solved in rationals: the judge of the verified solver.
#pragma once

#include <gmpxx.h>

#include <span>
#include <vector>

namespace worstcase {

/// The solution of A x = b, for finite entries and A by columns. Empty if A is singular.
std::vector<mpq_class> exact_solution(std::span<const double> A, std::span<const double> b);

}  // namespace worstcase
