// The roots of x^3 + a x^2 + b x + c by formula. With x = y - a / 3 it becomes y^3 + p y + q, and
// with y = w - p / (3 w) a quadratic in w^3.
#include <worstcase/numerics/validated/interval_newton.hpp>

#include "catalogue.hpp"

namespace worstcase {
namespace {

/// The real parts of three roots, and the positive imaginary part if two of them are complex.
template <class T>
struct Roots {
  T first, second, third;
  T imaginary;
};

/// For a negative discriminant d, w is complex with |w|^2 = -p / 3, and y is twice its real part.
template <class T>
Roots<T> three_real_roots(const T& p, const T& q, const T& d) {
  using std::atan2, std::cos, std::sin;
  const T modulus = sqrt(-p / 3);
  const T angle = atan2(sqrt(-d), -q / 2) / 3;
  const T real = modulus * cos(angle);
  const T offset = sqrt(T(3)) * modulus * sin(angle);
  return {2 * real, offset - real, -offset - real, 0};
}

/// The textbook takes w^3 = -q / 2 + sqrt(d); the careful sign is the one that does not cancel.
template <class T>
Roots<T> one_real_root(const T& p, const T& q, const T& d, bool careful) {
  using std::cbrt;
  if (p == 0 && q == 0) return {0, 0, 0, 0};
  const T w = cbrt(-q / 2 + (careful && q > 0 ? -sqrt(d) : sqrt(d)));
  const T z = -p / (3 * w);
  return {w + z, -(w + z) / 2, -(w + z) / 2, sqrt(T(3)) / 2 * abs(w - z)};
}

/// The real parts in increasing order and then the imaginary part: unlike a list of the roots,
/// this is continuous in the coefficients. Nothing if the formula overflows or divides by zero.
template <class T>
std::optional<ScratchVector<T>> solve_cubic(const T& a, const T& b, const T& c, bool careful) {
  const T p = b - a * a / 3;
  const T q = 2 * a * a * a / 27 - a * b / 3 + c;
  const T d = q * q / 4 + p * p * p / 27;
  const Roots<T> y = d < 0 ? three_real_roots(p, q, d) : one_real_root(p, q, d, careful);
  const T low = minimum(y.first, y.second);
  const T high = maximum(y.first, y.second);
  ScratchVector<T> roots(4);
  roots(0) = minimum(low, y.third) - a / 3;
  roots(1) = maximum(low, minimum(high, y.third)) - a / 3;
  roots(2) = maximum(high, y.third) - a / 3;
  roots(3) = y.imaginary;
  if (!isfinite(d) || !isfinite(norm_max(roots))) return std::nullopt;
  return roots;
}

/// The relative distance from a proved root to the nearest computed real part. The enclosure is an
/// ulp or two wide, so one step of Newton's method in extra precision places the root within it.
template <class T>
T error_in_root(Interval root, const T& a, const T& b, const T& c,
                const ScratchVector<T>& computed) {
  const T x = root.lo;
  Accumulator<T> value(1);
  for (const T& coefficient : {a, b, c}) {
    value.multiply(x);
    value.add(coefficient);
  }
  const T step = -value.value() / ((3 * x + 2 * a) * x + b);
  const T offset = isfinite(step) ? minimum(maximum(step, T(0)), T(root.width())) : T(0);
  T error = HUGE_VAL;
  for (int k = 0; k < 3; ++k) error = minimum(error, T(abs(computed(k) - x - offset)));
  return error / root.mignitude();
}

/// The largest such error over the nonzero real roots that interval Newton proves simple.
template <class T>
T real_root_error(const T& a, const T& b, const T& c, const ScratchVector<T>& computed) {
  // The coefficients are inputs, and so are doubles in every arithmetic: nothing is lost here.
  const auto exactly = [](const T& input) { return Number(input).approximation(); };
  const std::array p{1.0, exactly(a), exactly(b), exactly(c)};
  T worst = rejected;
  for (const Root& root : polynomial_roots(p)) {
    if (!root.unique || root.enclosure.contains(0.0)) continue;
    worst = maximum(worst, error_in_root(root.enclosure, a, b, c, computed));
  }
  return worst;
}

}  // namespace

WORSTCASE_TARGET(target, "cubic") {
  target.describe("The roots of x^3 + a x^2 + b x + c by the cubic formula");
  const bool careful = target.choice<bool>("formula", {{"textbook", false}, {"careful", true}});
  const auto a = target.scalar("a");
  const auto b = target.scalar("b");
  const auto c = target.scalar("c");
  const auto roots = [=](const auto& point) {
    return solve_cubic(point[a], point[b], point[c], careful);
  };
  target.algorithm(roots);
  const auto measure = [=](const auto& point, const auto& computed) {
    point.record("result", computed);
    return real_root_error(point[a], point[b], point[c], computed);
  };
  target.measured_objective("real-root-error", roots, measure)
      .describe("The largest relative error in a real root, against interval Newton's enclosure");
}

}  // namespace worstcase
