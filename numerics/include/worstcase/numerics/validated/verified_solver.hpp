// Linear systems solved with proved error bounds (Nguyen and Revol).
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include <worstcase/numerics/validated/interval.hpp>

namespace worstcase {

enum class SolverMethod {
  certifylss,   ///< Interval refinement in working precision, by Gauss-Seidel on K = [RA].
  relaxed,      ///< The same with K inflated to be centred on a diagonal matrix.
  certifylssx,  ///< The relaxed form with the residual and the solution in double-double.
};

/// What inverts and multiplies the matrices.
enum class SolverKernels {
  openblas,  ///< Fast on large ones.
  built_in,  ///< For a reference, which must not run on a library that may be under test.
};

std::string_view name_of(SolverMethod method);
std::optional<SolverMethod> solver_method_named(std::string_view name);

/// The largest order. The solver needs up to 80 n^2 bytes.
constexpr int max_verified_order = 10'000;

struct VerifiedSolution {
  /// Empty if A is proved nonsingular and the rest holds; otherwise why it could not be certified.
  std::string_view failure;
  /// Each component of the exact solution lies in its `enclosure`, and also in `nearest` plus
  /// `correction`, which can be far narrower than a double resolves.
  std::vector<Interval> enclosure;
  std::vector<double> nearest;
  std::vector<Interval> correction;
  int iterations = 0;

  bool certified() const { return failure.empty(); }
  /// -log2 of the widest enclosure over the largest component, from 0 to 53.
  double normwise_bits() const;
};

/// Does the O(n^3) work for a matrix once; each right-hand side then costs O(n^2). The bounds hold
/// under underflow, and whatever the rounding mode of the caller or of the BLAS's threads.
class VerifiedSolver {
 public:
  /// `A` is n by n, by columns, and is copied. Throws InputError if n is out of range.
  VerifiedSolver(const double* A, int n, SolverMethod method = SolverMethod::certifylssx,
                 SolverKernels kernels = SolverKernels::openblas);
  VerifiedSolver(VerifiedSolver&&) noexcept;
  ~VerifiedSolver();

  /// Refines until each component is known to `bits` bits, or no more is gained.
  VerifiedSolution solve(const double* b, int bits = 56) const;

  struct System;

 private:
  std::unique_ptr<const System> system_;
};

}  // namespace worstcase
