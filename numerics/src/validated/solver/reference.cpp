#include <worstcase/numerics/validated/reference.hpp>

#include <worstcase/arithmetic.h>
#include <worstcase/numerics/validated/verified_solver.hpp>

namespace worstcase {
namespace {

VerifiedSolver reference_solver(const double* A, int n) {
  return {A, n, SolverMethod::certifylssx, SolverKernels::built_in};
}

}  // namespace

std::optional<std::vector<double>> certified_inverse(const double* A, int n) {
  constexpr int bits = 48;
  const VerifiedSolver solver = reference_solver(A, n);
  std::vector<double> inverse;
  for (int j = 0; j < n; ++j) {
    std::vector<double> unit(n);
    unit[j] = 1;
    const VerifiedSolution column = solver.solve(unit.data(), bits + 1);
    if (column.normwise_bits() < bits) return std::nullopt;
    for (const Interval& entry : column.enclosure) inverse.push_back(entry.midpoint());
  }
  return inverse;
}

std::optional<double> certified_forward_error(const double* A, int n, const double* x,
                                              const double* b) {
  const DefaultFloatingPoint state;
  // An error of a small part of an ulp is still wanted to 20 bits.
  const VerifiedSolution y = reference_solver(A, n).solve(b, 80);
  if (!y.certified()) return std::nullopt;
  Interval error;
  Interval size;
  for (int i = 0; i < n; ++i) {
    if (!std::isfinite(x[i])) return std::nullopt;
    error = apply_to_intervals(WC_MAX, error, abs(Interval(y.nearest[i]) - x[i] + y.correction[i]));
    size = apply_to_intervals(WC_MAX, size, abs(y.enclosure[i]));
  }
  const Interval ratio = error / size;
  if (!ratio.is_bounded() || ratio.width() > 0x1p-20 * ratio.lo) return std::nullopt;
  return ratio.midpoint();
}

}  // namespace worstcase
