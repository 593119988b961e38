// Routines for the tests of suites. The environment variable ROUTINE stands for a change of their
// source, so that one build serves for many nights.
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>

#include <worstcase/plugin.hpp>

namespace {

using worstcase::Point;

std::string routine() {
  const char* name = std::getenv("ROUTINE");
  return name != nullptr ? name : "";
}

constexpr int most_order = 8;
using Square = std::array<std::array<double, most_order>, most_order>;

/// max |PA - LU| / max |A|.
double lu_residual(Square A, int n, bool pivot) {
  Square F = A;
  for (int k = 0; k < n; ++k) {
    int p = k;
    for (int i = k; pivot && i < n; ++i) p = std::abs(F[i][k]) > std::abs(F[p][k]) ? i : p;
    std::swap(F[k], F[p]);
    std::swap(A[k], A[p]);
    if (F[k][k] == 0) return worstcase::rejected;
    for (int i = k + 1; i < n; ++i) {
      F[i][k] /= F[k][k];
      for (int j = k + 1; j < n; ++j) F[i][j] -= F[i][k] * F[k][j];
    }
  }
  long double residual = 0;
  double size = 0;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      long double product = i <= j ? F[i][j] : 0;
      for (int k = 0; k < std::min(i, j + 1); ++k) product += 1.0L * F[i][k] * F[k][j];
      residual = std::max(residual, std::abs(product - A[i][j]));
      size = std::max(size, std::abs(A[i][j]));
    }
  }
  return static_cast<double>(residual / size);
}

}  // namespace

WORSTCASE_TARGET(target, "lu") {
  const int n = target.parameter("n", 4);
  if (n > most_order) throw std::invalid_argument("n is too large");
  const bool pivot = target.parameter("pivot", true) && routine() != "no-pivoting";
  const auto a = target.matrix("A", n, n);
  target.objective("residual", [=](const Point& point) {
    Square A{};
    for (int k = 0; k < n * n; ++k) A[k % n][k / n] = point[a](k % n, k / n);
    return lu_residual(A, n, pivot);
  });
}

// The objective is sign * (1 + x) / 2, so the worst value is 1, or -1/2. ROUTINE may be a factor on
// it, or name something else that it does.
WORSTCASE_TARGET(target, "dial") {
  const auto x = target.scalar("x").range(0, 1);
  const double sign = target.parameter("sign", 1.0);
  const std::string how = routine();
  const double factor = std::atof(how.c_str()) > 0 ? std::atof(how.c_str()) : 1;
  target.objective("size", [=](const Point& point) {
    const double value = sign * factor * (1 + point[x]) / 2;
    if (how == "crash" && point[x] > 0.9) std::raise(SIGSEGV);
    while (how == "hang") ::pause();
    if (how == "slow" && point[x] == 1) ::usleep(600'000);
    const auto ticks = std::chrono::steady_clock::now().time_since_epoch().count();
    if (how == "erratic" && ticks / 100 % 97 == 0) return 1000 * value;
    if (how == "erratic") return value * (1 + 1e-6 * static_cast<double>(ticks % 9973));
    return value;
  });
}

// Flat but for the last bits, which ROUTINE changes, and for a narrow spike at PLACE if SPIKE gives
// its height. Only a search that starts there finds the spike.
WORSTCASE_TARGET(target, "spike") {
  const auto x = target.scalar("x").range(-1, 1);
  const double height = std::getenv("SPIKE") != nullptr ? std::atof(std::getenv("SPIKE")) : 0;
  const double place = std::getenv("PLACE") != nullptr ? std::atof(std::getenv("PLACE")) : 0;
  const double level = routine().empty() ? 1 : 1 + 1e-15;
  target.objective("size", [=](const Point& point) {
    return std::abs(point[x] - place) < 1e-9 ? std::max(height, level) : level;
  });
}
