// The functions of one variable in Moré and Wild, "Estimating computational noise".
#include <bit>

#include <worstcase/generic.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {

// Section 8. Its rounding errors near 1.6 fall in a pattern, and are far from independent.
WORSTCASE_TARGET(target, "kahan-rational") {
  target.describe("Kahan's rational function, by Horner's rule");
  const auto input = target.scalar("x").range(0, 4).start(1.6);
  const auto r = [=]<class T>(const BasicPoint<T>& point) -> T {
    const T x = point[input];
    return (622 - x * (751 - x * (324 - x * (59 - 4 * x)))) /
           (112 - x * (151 - x * (72 - x * (14 - x))));
  };
  target.generic_objective("value", r).describe("r(x)");
  target.algorithm(r);
}

// Section 2. The paper draws the first iterate at random. Drawing it from the bits of t is as
// noisy, and can be replayed.
WORSTCASE_TARGET(target, "newton-sqrt") {
  target.describe("Newton's method for sqrt(t), from a random first iterate to a loose tolerance");
  const double tolerance = target.parameter("tolerance", 1e-2, 1e-15, 1.0);
  const auto input = target.scalar("t").range(0, 1).start(0.5);
  const auto root = [=](const Point& point) {
    const double t = point[input];
    double x = 1 - Random(std::bit_cast<std::uint64_t>(t)).uniform();
    int iterations = 0;
    for (; std::abs(x * x - t) > tolerance; ++iterations) x = (x + t / x) / 2;
    point.record("iterations", iterations);
    return x;
  };
  const auto error = [=](const Point& point) {
    return std::abs(root(point) - std::sqrt(point[input]));
  };
  target.objective("value", root).describe("the first iterate x with |x^2 - t| <= tolerance");
  target.objective("error", error).describe("|x - sqrt(t)|");
}

}  // namespace worstcase
