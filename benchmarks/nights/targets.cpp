// The routines' errors against long double: in ulps for two of them, and relative for the rest.
#include <worstcase/plugin.hpp>

extern "C" {
#include "routines.h"
}

namespace {

using worstcase::Point;

double relative(double computed, long double exact) {
  return exact == 0 ? worstcase::rejected : static_cast<double>(std::abs(computed / exact - 1));
}

}  // namespace

WORSTCASE_TARGET(target, "hypot") {
  const auto x = target.scalar("x");
  const auto y = target.scalar("y");
  target.objective("ulps", [=](const Point& in) {
    return 0x1p52 * relative(my_hypot(in[x], in[y]), hypotl(in[x], in[y]));
  });
}

WORSTCASE_TARGET(target, "sinh") {
  const auto x = target.scalar("x").range(-20, 20);
  target.objective(
      "ulps", [=](const Point& in) { return 0x1p52 * relative(my_sinh(in[x]), sinhl(in[x])); });
}

WORSTCASE_TARGET(target, "versine") {
  const auto x = target.scalar("x").range(-3, 3);
  target.objective("error", [=](const Point& in) {
    const long double s = in[x] == 0 ? 0.5L : sinl(in[x] / 2) / in[x];
    return relative(versine_ratio(in[x]), 2 * s * s);
  });
}

WORSTCASE_TARGET(target, "root") {
  const auto b = target.scalar("b").range(1, 1e7);
  target.objective("error", [=](const Point& in) {
    return relative(small_root(in[b]), 1 / (in[b] + sqrtl((in[b] - 1.0L) * (in[b] + 1.0L))));
  });
}

WORSTCASE_TARGET(target, "spread") {
  const auto x = target.vector("x", 5);
  target.objective("error", [=](const Point& in) {
    long double total = 0;
    for (const long double a : in[x]) {
      for (const long double b : in[x]) total += (a - b) * (a - b);
    }
    return relative(variance(in[x].data()), total / 40);
  });
}

WORSTCASE_TARGET(target, "lu") {
  const auto a = target.matrix("A", 3, 3);
  target.objective("residual", [=](const Point& in) {
    double F[3][3];
    int rows[3] = {0, 1, 2};
    for (int k = 0; k < 9; ++k) F[k % 3][k / 3] = in[a](k % 3, k / 3);
    if (factor(F, rows) == 0) return worstcase::rejected;
    long double residual = 0;
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        long double product = i <= j ? F[i][j] : 0;
        for (int k = 0; k < std::min(i, j + 1); ++k) product += 1.0L * F[i][k] * F[k][j];
        residual = std::max(residual, std::abs(product - in[a](rows[i], j)));
      }
    }
    return static_cast<double>(residual / in[a].cwiseAbs().maxCoeff());
  });
}
