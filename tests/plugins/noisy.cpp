// Targets whose noise, and whose behaviour near their worst input, are known.
#include <bit>
#include <cstdint>
#include <cstdlib>

#include <worstcase/plugin.hpp>

namespace {

using worstcase::Point;

/// Uniform with mean 0 and standard deviation 1, as a function of the bits of x.
double hiss(double x) {
  std::uint64_t bits = std::bit_cast<std::uint64_t>(x);
  for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 31)) * 0x9e3779b97f4a7c15;
  return std::sqrt(12.0) * (static_cast<double>(bits >> 11) * 0x1p-53 - 0.5);
}

}  // namespace

// Loudest, at 1e-4, where x = 3.
WORSTCASE_TARGET(target, "hiss") {
  const auto input = target.scalar("x").range(1, 5).start(1.5);
  target.objective("value", [=](const Point& point) {
    const double x = point[input];
    point.record("pair", Eigen::Vector2d(1 + 3e-6 * hiss(x), 1 + 4e-9 * hiss(-x)));
    return 1 + std::pow(10.0, -4 - 2 * std::abs(x - 3)) * hiss(x);
  });
  target.objective("constant", [](const Point&) { return 2.0; });
  target.objective("centred", [=](const Point& point) { return 1e-7 * hiss(point[input]); });
  target.objective("nan", [](const Point&) { return std::nan(""); });
  // One point in twenty takes another path, as when a solver needs one more iteration.
  target.objective("spiky", [=](const Point& point) {
    const double x = point[input];
    return 1 + 1e-10 * hiss(x) + (hiss(-x) > 1.56 ? 1e-4 : 0);
  });
}

WORSTCASE_TARGET(target, "peak") {
  const auto input = target.scalar("x").range(0, 2).start(1);
  const auto distance = [=](const Point& point) { return std::abs(point[input] - 1); };
  target.objective("broad", [=](const Point& point) { return 9 - distance(point); });
  target.objective("needle", [=](const Point& point) { return distance(point) == 0 ? 9.0 : 1.0; });
  target.objective("alone", [=](const Point& point) {
    if (distance(point) != 0) std::abort();
    return 9.0;
  });
}

// Starts on the edge of every limit, and aborts if one is broken.
WORSTCASE_TARGET(target, "cornered") {
  const auto box = target.vector("box", 3).range(0, 1).start({0, 1, 1});
  const auto nodes = target.vector("nodes", 3).increasing().start({1, 1 + 0x1p-52, 2});
  const auto count = target.scalar("count").integer().start(3);
  const auto s = target.matrix("S", 2, 2).positive_definite();
  s.start(Eigen::Matrix2d{{1, 1}, {1, 1 + 1e-13}});
  const auto t = target.matrix("T", 2, 2).upper_triangular().start("ones");
  target.objective("value", [=](const Point& point) {
    const auto S = point[s];
    const auto x = point[nodes];
    const bool fair = point[box].minCoeff() >= 0 && point[box].maxCoeff() <= 1 && x(0) < x(1) &&
                      x(1) < x(2) && point[count] == 3 && S(0, 1) == S(1, 0) &&
                      S(0, 0) * S(1, 1) > S(0, 1) * S(0, 1) && point[t](1, 0) == 0;
    if (!fair) std::abort();
    return 1 + 1e-6 * hiss(point[box].sum() + S.sum());
  });
}

// The ratio of left to right is largest, 4, at x = 2; that of right to left, 2, at x = 0.5.
WORSTCASE_TARGET(target, "rivals") {
  const std::string side = target.parameter("side", "left");
  const auto input = target.scalar("x").range(0.5, 2);
  target.objective("cost", [=](const Point& point) {
    const double x = point[input];
    if (side == "brittle" && x > 1.5) throw std::runtime_error("<too large>");
    return side == "left" ? (x > 1 ? x * x : x) : 1.0;
  });
}
