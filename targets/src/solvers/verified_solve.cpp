// The verified solver behind `worstcase solve`, judged by exact rational arithmetic.
#include <worstcase/numerics/validated/exact_solver.hpp>
#include <worstcase/numerics/validated/verified_solver.hpp>

#include "catalogue.hpp"

namespace worstcase {
namespace {

/// How far out in the interval x lies: 0 at its middle and 1 at its ends. Outside it, at least 2.
double excursion(Interval bounds, const mpq_class& x) {
  const mpq_class width = mpq_class(bounds.hi) - bounds.lo;
  const mpq_class offset = abs(2 * x - bounds.lo - bounds.hi);
  const double ratio = width == 0 ? 0 : mpq_class(offset / width).get_d();
  return offset > width ? std::max(ratio, 2.0) : ratio;
}

/// The search steers by the correction, as the enclosure's ends are often the solution itself.
double worst_excursion(const VerifiedSolution& solution, const std::vector<mpq_class>& x) {
  if (x.empty()) return HUGE_VAL;
  double worst = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double coarse = excursion(solution.enclosure[i], x[i]);
    if (coarse > 1) return coarse;
    worst = std::max(worst, excursion(solution.correction[i], x[i] - solution.nearest[i]));
  }
  return worst;
}

}  // namespace

WORSTCASE_TARGET(target, "verified-solve") {
  target.describe("The verified linear solver of `worstcase solve`");
  const int n = target.parameter("n", 4, 1, 40);
  const auto method =
      target.choice<SolverMethod>("method", {{"certifylssx", SolverMethod::certifylssx},
                                             {"certifylss", SolverMethod::certifylss},
                                             {"relaxed", SolverMethod::relaxed}});
  const auto a = target.matrix("A", n, n);
  const auto b = target.vector("b", n);
  if (target.parameter("all_magnitudes", false)) {
    using Limits = std::numeric_limits<double>;
    a.magnitudes(Limits::denorm_min(), Limits::max());
    b.magnitudes(Limits::denorm_min(), Limits::max());
  }
  const auto solve = [=](const Point& point) {
    return VerifiedSolver(point[a].data(), n, method).solve(point[b].data());
  };

  const auto certifies = [=](const Point& point) { return solve(point).certified(); };
  const auto signed_reciprocal = [=]<class T>(const BasicPoint<T>& point, bool certified) -> T {
    const T condition = true_condition_1(point[a]);
    point.record("condition", condition);
    if (!isfinite(condition)) return rejected;
    return (certified ? -1 : 1) / condition;
  };
  target.measured_objective("uncertified", certifies, signed_reciprocal)
      .describe("1 / condition number of a system that is not certified; negated if it is");

  const auto escape = [=](const Point& point) {
    const VerifiedSolution solution = solve(point);
    if (!solution.certified()) return rejected;
    const auto size = static_cast<std::size_t>(n);
    return worst_excursion(solution,
                           exact_solution({point[a].data(), size * size}, {point[b].data(), size}));
  };
  target.objective("escape", escape)
      .describe("The exact solution's distance from the middle of its enclosure, over the radius")
      .fails_above(1);
}

}  // namespace worstcase
