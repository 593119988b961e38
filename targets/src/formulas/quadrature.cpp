// Adaptive Simpson quadrature against its own error estimate, on integrands whose integral is
// known.
#include "catalogue.hpp"

namespace worstcase {
namespace {

/// f(x) = the sum of height / (1 + ((x - centre) / width)^2), over [0, 1].
template <class T>
struct Peaks {
  const T* height;
  const T* centre;
  const T* width;
  int count;

  T operator()(const T& x) const {
    T sum = 0;
    for (int k = 0; k < count; ++k) {
      const T t = (x - centre[k]) / width[k];
      sum += height[k] / (1 + t * t);
    }
    return sum;
  }

  T integral_of(int k) const {
    using std::atan;
    return height[k] * width[k] * (atan((1 - centre[k]) / width[k]) + atan(centre[k] / width[k]));
  }
};

/// An interval, and the integrand at its ends and its middle.
template <class T>
struct Panel {
  T a, b;
  T fa, fm, fb;

  T simpson() const { return (b - a) / 6 * (fa + 4 * fm + fb); }
};

/// The integral over a panel and its estimated error. Halving a panel divides the error of
/// Simpson's rule by about 16, so the change is 15 times what remains.
template <class T>
std::tuple<T, T> integrate(const Peaks<T>& f, const Panel<T>& whole, const T& tolerance,
                           int halvings_left) {
  const T m = (whole.a + whole.b) / 2;
  const Panel<T> left{whole.a, m, whole.fa, f((whole.a + m) / 2), whole.fm};
  const Panel<T> right{m, whole.b, whole.fm, f((m + whole.b) / 2), whole.fb};
  const T halves = left.simpson() + right.simpson();
  const T estimate = abs(halves - whole.simpson()) / 15;
  if (halvings_left == 0 || !(estimate > tolerance)) return {halves, estimate};
  const auto [first, first_estimate] = integrate(f, left, tolerance / 2, halvings_left - 1);
  const auto [second, second_estimate] = integrate(f, right, tolerance / 2, halvings_left - 1);
  return {first + second, first_estimate + second_estimate};
}

}  // namespace

WORSTCASE_TARGET(target, "quadrature") {
  target.describe("Adaptive Simpson quadrature of a sum of n peaks over [0, 1]");
  const double u = target.unit_roundoff();
  const int n = target.parameter("n", 4, 1, largest_order);
  const double tolerance = target.parameter("tolerance", std::max(1e-6, u), u, 1.0);
  const auto height = target.vector("height", n).range(-1, 1);
  const auto centre = target.vector("centre", n).range(0, 1);
  const auto width = target.vector("width", n).range(0x1p-10, 1);

  const auto integrand = [=]<class T>(const BasicPoint<T>& point) {
    return Peaks<T>{point[height].data(), point[centre].data(), point[width].data(), n};
  };
  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    constexpr int most_halvings = 16;
    const Peaks<T> f = integrand(point);
    return integrate<T>(f, {0, 1, f(0), f(0.5), f(1)}, tolerance, most_halvings);
  };
  const auto measure = [=](bool against_estimate) {
    return [=]<class T>(const BasicPoint<T>& point, const std::tuple<T, T>& result) {
      const Peaks<T> f = integrand(point);
      T exact = 0;
      T size = 0;
      for (int k = 0; k < n; ++k) {
        const T part = f.integral_of(k);
        exact += part;
        size += abs(part);
      }
      const auto& [integral, estimate] = result;
      point.record("integral", integral);
      point.record("estimate", estimate);
      point.record("exact", exact);
      // An estimate of zero claims no more than that only rounding errors remain.
      const T claim = against_estimate ? maximum(estimate, 10 * u * size) : T(tolerance);
      return finite_ratio<T>(abs(integral - exact), claim);
    };
  };
  target.measured_objective("underestimate", algorithm, measure(true))
      .describe("The error over the routine's estimate of it");
  target.measured_objective("error", algorithm, measure(false))
      .describe("The error over the tolerance that was asked for");
}

}  // namespace worstcase
