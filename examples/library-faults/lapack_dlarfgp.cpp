// Does the reflection H = I - tau v v' take x to beta e1, at every scale that LAPACK supports?
#include <worstcase/plugin.hpp>

using Reflect = void(const int* n, double* alpha, double* x, const int* stride, double* tau);
extern "C" Reflect dlarfgp_, dlarfg_;

WORSTCASE_TARGET(target, "lapack-dlarfgp") {
  target.describe("LAPACK's Householder reflection of a vector of length 2");
  const auto reflect =
      target.choice<Reflect*>("solver", {{"dlarfgp", dlarfgp_}, {"dlarfg", dlarfg_}});
  const auto input = target.vector("x", 2).magnitudes(1e-300, 1e300);
  const auto residual = [=](const worstcase::Point& point) {
    const Eigen::Vector2d x = point[input];
    if (x.isZero(0)) return worstcase::rejected;
    const int n = 2;
    const int stride = 1;
    double beta = x(0);
    double v = x(1);
    double tau = 0;
    reflect(&n, &beta, &v, &stride, &tau);
    point.record("v", v);
    point.record("tau", tau);
    // The wider range of long double keeps the measure itself from overflowing.
    const long double w = tau * (x(0) + static_cast<long double>(v) * x(1));
    const long double error = std::hypot(x(0) - w - beta, x(1) - w * v);
    return static_cast<double>(error / std::hypot(x(0), x(1)));
  };
  target.objective("residual", residual).fails_above(1e-12);
}
