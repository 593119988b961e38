// (x - root)^n near its root, where the expanded form is all rounding error (Higham, Accuracy and
// Stability, section 5.1). It is straight-line code, so `worstcase enclose` can bound that error.
#include <worstcase/generic.hpp>

namespace worstcase {

WORSTCASE_TARGET(target, "horner") {
  target.describe("Horner's rule on the expanded (x - root)^n, for x within `radius` of the root");
  const int n = target.parameter("n", 9, 1, 50);
  const double root = target.parameter("root", 2.0, -1e3, 1e3);
  const double radius = target.parameter("radius", 0.1, 0.0, 1e3);
  const auto x = target.scalar("x").range(root - radius, root + radius);

  std::vector<double> coefficients{1};
  for (int degree = 1; degree <= n; ++degree) {
    coefficients.push_back(0);
    for (int k = degree; k > 0; --k) coefficients[k] -= root * coefficients[k - 1];
  }
  const auto p = [=]<class T>(const BasicPoint<T>& point) -> T {
    T y = coefficients[0];
    for (int k = 1; k <= n; ++k) y = y * point[x] + coefficients[k];
    return y;
  };
  target.algorithm(p);
  target.generic_objective("value", p).describe("The polynomial itself");
}

}  // namespace worstcase
