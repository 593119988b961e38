// Solving A x = b by elimination, and by multiplying by the inverse (Higham, 1993, section 5.3).
#include "catalogue.hpp"
#include "matrix_algebra.hpp"

namespace worstcase {

WORSTCASE_TARGET(target, "linear-solve") {
  target.describe("Solving A x = b as inv(A) b, or by elimination with partial pivoting");
  const int n = target.parameter("n", 4, 1, largest_order);
  const bool by_inverse = target.choice<bool>("method", {{"inverse", true}, {"gepp", false}});
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);
  const auto b = target.vector("b", n);

  const auto solve = [=]<class T>(const BasicPoint<T>& point) {
    const Lu<T> lu(View<T>(point[a].data(), n, n));
    if (by_inverse) return ScratchVector<T>(lu.inverse() * ScratchMatrix<T>(point[b]));
    ScratchVector<T> x = point[b];
    lu.solve(x.data());
    return x;
  };
  const auto measure = [=](bool backward) {
    return [=](const auto& point, const auto& x) {
      point.record("solution", x);
      return if_well_posed(point, a, max_cond, [&] {
        if (backward) return backward_error(point[a], x, point[b]);
        return max_cond > reliable_condition ? true_solution_error(point[a], x, point[b])
                                             : solution_error(point[a], x, point[b]);
      });
    };
  };
  const auto backward = target.measured_objective("backward-error", solve, measure(true))
                            .describe("|b - A x| / (|A| |x| + |b|) in the infinity norm");
  if (!by_inverse) backward.fails_above(stability_threshold(target, n));
  target.measured_objective("forward-error", solve, measure(false))
      .describe("The relative error of the solution in the infinity norm");
}

}  // namespace worstcase
