// The smaller root of x^2 - 2bx + 1, by the formula that cancels if the variable NAIVE is set.
#include <cmath>
#include <cstdlib>

#include <worstcase/plugin.hpp>

WORSTCASE_TARGET(target, "root") {
  const auto input = target.scalar("b").range(2, 1e6);
  const bool naive = std::getenv("NAIVE") != nullptr;
  target.objective("error", [=](const worstcase::Point& point) {
    const double b = point[input];
    const double root = naive ? b - std::sqrt(b * b - 1) : 1 / (b + std::sqrt(b * b - 1));
    return static_cast<double>(std::abs(root * (b + std::sqrt(1.0L * b * b - 1)) - 1));
  });
}
