// Interval iterative refinement, after Revol, "Introduction to interval arithmetic" (2012). The
// error e of the approximate solution x satisfies (RA) e = R (b - A x), with RA in K.
#include <fmt/format.h>

#include <array>

#include <worstcase/arithmetic.h>
#include <worstcase/error.hpp>

#include "validated/error_free.hpp"
#include "validated/solver/system.hpp"

namespace worstcase {
namespace {

using System = VerifiedSolver::System;
using Doubles = std::vector<double>;
using Intervals = std::vector<Interval>;

constexpr std::array<std::string_view, 3> method_names{"certifylss", "relaxed", "certifylssx"};
constexpr int max_iterations = 40;
constexpr int max_sweeps = 8;

struct MidpointRadius {
  Doubles midpoint;
  Doubles radius;
};

/// Subtracts a column times x from a double-double residual. `errors` gathers the magnitude of each
/// result that is rounded, a running error bound that is about n times below the a priori one.
void subtract_column(const double* column, Expansion x, std::size_t n, double* head, double* tail,
                     double* errors) {
  for (std::size_t i = 0; i < n; ++i) {
    const Expansion product = two_product(column[i], x.head);
    const Expansion sum = two_sum(head[i], -product.head);
    const double small_product = column[i] * x.tail;
    const double tails = sum.tail - product.tail;
    const double change = tails - small_product;
    head[i] = sum.head;
    tail[i] += change;
    errors[i] +=
        (std::abs(small_product) + std::abs(tails)) + (std::abs(change) + std::abs(tail[i]));
  }
}

class Refinement {
 public:
  Refinement(const System& system, Doubles b)
      : system_(system), n_(system.n), b_(std::move(b)), x_(n_), e_(n_, Interval::entire()) {
    const Doubles start = precondition({b_, Doubles(n_)}).midpoint;
    for (std::size_t i = 0; i < n_; ++i) x_[i] = {start[i], 0};
  }

  /// One step of refinement. False if something overflowed.
  bool step() {
    const MidpointRadius z = precondition(residual());
    Intervals right(n_);
    for (std::size_t i = 0; i < n_; ++i) {
      if (!std::isfinite(z.midpoint[i]) || !std::isfinite(z.radius[i])) return false;
      right[i] = z.midpoint[i] + Interval::within(z.radius[i]);
    }
    if (!enclose_initially(right)) return false;
    for (int sweeps = 0; sweeps < max_sweeps && sweep(right);) ++sweeps;
    for (std::size_t i = 0; i < n_; ++i) {
      // While e is wide, the floating-point correction is a better guess than its midpoint.
      move(i, std::clamp(z.midpoint[i] / system_.K_diagonal[i].midpoint(), e_[i].lo, e_[i].hi));
    }
    return std::all_of(e_.begin(), e_.end(), [](Interval e) { return e.is_bounded(); });
  }

  const std::vector<Expansion>& x() const { return x_; }
  const Intervals& e() const { return e_; }

 private:
  bool extended() const { return system_.method == SolverMethod::certifylssx; }

  MidpointRadius residual() const {
    MidpointRadius r{b_, Doubles(n_)};
    Doubles tail(n_);
    double x_sum = 1;
    for (std::size_t j = 0; j < n_; ++j) {
      const double* column = &system_.A[j * n_];
      x_sum += std::abs(x_[j].head);
      if (extended()) {
        subtract_column(column, x_[j], n_, r.midpoint.data(), tail.data(), r.radius.data());
        continue;
      }
      for (std::size_t i = 0; i < n_; ++i) {
        const double product = column[i] * x_[j].head;
        r.midpoint[i] -= product;
        r.radius[i] += std::abs(product) + std::abs(r.midpoint[i]);
      }
    }
    for (std::size_t i = 0; i < n_; ++i) {
      r.midpoint[i] += tail[i];
      // The last term also covers what A and b lost to underflow when they were scaled.
      r.radius[i] = sum_bound(r.radius[i] + std::abs(r.midpoint[i]), n_ + 8) * 0x1p-53 +
                    underflow_error(n_) * x_sum;
    }
    return r;
  }

  MidpointRadius precondition(const MidpointRadius& r) const {
    MidpointRadius z{Doubles(n_), Doubles(n_)};
    for (std::size_t j = 0; j < n_; ++j) {
      const double* column = &system_.R[j * n_];
      const double midpoint = r.midpoint[j];
      const double spread = sum_bound(summation_error(n_) * std::abs(midpoint) + r.radius[j], 2);
      for (std::size_t i = 0; i < n_; ++i) {
        z.midpoint[i] += column[i] * midpoint;
        z.radius[i] += std::abs(column[i]) * spread;
      }
    }
    for (double& radius : z.radius) radius = sum_bound(radius, n_);
    return z;
  }

  /// If <K> u >= v > 0, then |e| <= max(|z| / v) u.
  bool enclose_initially(const Intervals& z) {
    Interval norm;
    for (std::size_t i = 0; i < n_; ++i) norm = hull(norm, abs(z[i]) / system_.v[i]);
    for (std::size_t i = 0; i < n_; ++i) {
      e_[i] = intersect(e_[i], Interval::within((norm * system_.u[i]).hi));
      if (!(e_[i].magnitude() < 0x1p900)) return false;
    }
    return true;
  }

  /// A Gauss-Seidel sweep. True if it halved some component, so that another may pay.
  bool sweep(const Intervals& z) {
    Doubles magnitudes(n_);
    for (std::size_t i = 0; i < n_; ++i) magnitudes[i] = e_[i].magnitude();
    bool halved = false;
    for (std::size_t i = 0; i < n_; ++i) {
      const double spread = inner_product(&system_.K_radius[i * n_], magnitudes.data(), n_);
      Interval others = Interval::within(sum_bound(spread, n_));
      if (!system_.K_midpoint.empty()) {
        for (std::size_t j = 0; j < n_; ++j)
          others = others + e_[j] * system_.K_midpoint[i * n_ + j];
      }
      const Interval narrower = intersect(e_[i], (z[i] - others) / system_.K_diagonal[i]);
      halved = halved || narrower.width() < e_[i].width() / 2;
      e_[i] = narrower;
      magnitudes[i] = narrower.magnitude();
    }
    return halved;
  }

  /// Adds a step to x, and takes from e what x really gained.
  void move(std::size_t i, double step) {
    const Expansion old = x_[i];
    const Expansion sum = two_sum(old.head, step);
    x_[i] = extended() ? two_sum(sum.head, sum.tail + old.tail) : Expansion{sum.head, 0};
    e_[i] = e_[i] - (Interval(x_[i].head) - old.head) - (Interval(x_[i].tail) - old.tail);
  }

  const System& system_;
  std::size_t n_;
  Doubles b_;
  std::vector<Expansion> x_;
  Intervals e_;
};

/// Refines while some component is short of `bits` and the widest of those still halves. Returns
/// the number of steps, or nothing on overflow.
std::optional<int> refine(Refinement& refinement, int bits) {
  const double accuracy = detail::scaled(1.0, -bits);
  double previous = Interval::infinity;
  for (int iteration = 1;; ++iteration) {
    if (!refinement.step()) return std::nullopt;
    double widest = 0;
    double largest = 0;
    for (std::size_t i = 0; i < refinement.x().size(); ++i) {
      const double width = refinement.e()[i].width();
      const double size = std::abs(refinement.x()[i].head);
      if (width > accuracy * size) widest = std::max(widest, width);
      largest = std::max(largest, size);
    }
    // A component that is exactly zero would go on shrinking until it underflowed.
    const bool negligible = widest <= accuracy * accuracy * largest;
    if (negligible || widest > previous / 2 || iteration == max_iterations) return iteration;
    previous = widest;
  }
}

/// The exponent of the largest entry of b once its rows are scaled; nothing if b is zero.
std::optional<int> leading_exponent(const System& system, const double* b) {
  std::optional<int> leading;
  for (std::size_t i = 0; i < system.n; ++i) {
    if (b[i] == 0) continue;
    const int exponent = detail::exponent_of(b[i]) + system.row_exponents[i];
    leading = std::max(leading.value_or(exponent), exponent);
  }
  return leading;
}

VerifiedSolution solve_system(const System& system, const double* b, int bits) {
  const std::size_t n = system.n;
  if (!system.failure.empty()) return {system.failure};
  if (!std::all_of(b, b + n, [](double entry) { return std::isfinite(entry); })) {
    return {"b has an entry that is not finite"};
  }
  VerifiedSolution solution{{}, Intervals(n), Doubles(n), Intervals(n)};
  const std::optional<int> shift = leading_exponent(system, b);
  if (!shift) return solution;
  Doubles scaled(n);
  for (std::size_t i = 0; i < n; ++i)
    scaled[i] = detail::scaled(b[i], system.row_exponents[i] - *shift);
  Refinement refinement(system, std::move(scaled));
  const std::optional<int> iterations = refine(refinement, bits);
  if (!iterations) return {"the refinement overflows"};
  solution.iterations = *iterations;
  for (std::size_t i = 0; i < n; ++i) {
    const int exponent = system.column_exponents[i] + *shift;
    const Expansion x = refinement.x()[i];
    const Interval rest = x.tail + refinement.e()[i];
    solution.enclosure[i] = scale(x.head + rest, exponent);
    solution.nearest[i] = detail::scaled(x.head, exponent);
    if (!solution.enclosure[i].is_bounded() || !std::isfinite(solution.nearest[i])) {
      return {"the solution may overflow"};
    }
    solution.correction[i] =
        (scale(x.head, exponent) - solution.nearest[i]) + scale(rest, exponent);
  }
  return solution;
}

}  // namespace

std::string_view name_of(SolverMethod method) {
  return method_names[static_cast<std::size_t>(method)];
}

std::optional<SolverMethod> solver_method_named(std::string_view name) {
  const auto* found = std::find(method_names.begin(), method_names.end(), name);
  if (found == method_names.end()) return std::nullopt;
  return static_cast<SolverMethod>(found - method_names.begin());
}

double VerifiedSolution::normwise_bits() const {
  if (!certified()) return 0;
  double widest = 0;
  double largest = 0;
  for (const Interval& x : enclosure) {
    widest = std::max(widest, x.width());
    largest = std::max(largest, x.mignitude());
  }
  const double ratio = widest == 0 ? 0x1p53 : std::min(largest / widest, 0x1p53);
  return ratio > 1 ? apply_to_intervals(WC_LOG2, ratio).lo : 0;
}

VerifiedSolver::VerifiedSolver(const double* A, int n, SolverMethod method, SolverKernels kernels) {
  if (n < 1 || n > max_verified_order) {
    throw InputError(fmt::format("the verified solver takes orders from 1 to {}, not {}",
                                 max_verified_order, n));
  }
  const DefaultFloatingPoint state;
  system_ = std::make_unique<System>(A, n, method, kernels);
}

VerifiedSolver::VerifiedSolver(VerifiedSolver&&) noexcept = default;
VerifiedSolver::~VerifiedSolver() = default;

VerifiedSolution VerifiedSolver::solve(const double* b, int bits) const {
  const DefaultFloatingPoint state;
  return solve_system(*system_, b, bits);
}

}  // namespace worstcase
