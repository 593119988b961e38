// The recurrences are those of Griewank and Walther, Evaluating Derivatives, chapter 13.
#include "validated/models/series.hpp"

#include <array>

#include <worstcase/arithmetic.h>

namespace worstcase {
namespace {

using Series = std::vector<Interval>;

/// The series of q^p, for a quadratic q, given its first coefficient.
Series power_series(const std::array<Interval, 3>& q, Interval p, Interval first, int order) {
  if (q[0].contains(0.0)) return {};
  Series y{first};
  for (int k = 1; k <= order; ++k) {
    Interval sum;
    for (int j = 1; j <= std::min(k, 2); ++j) sum = sum + (p * j - (k - j)) * q[j] * y[k - j];
    y.push_back(sum / (q[0] * k));
  }
  return y;
}

/// The series of a function from its value and from the series of its derivative over `factor`.
Series integral(Interval value, Interval factor, const Series& derivative) {
  if (derivative.empty()) return {};
  Series y{value};
  for (const Interval& term : derivative) y.push_back(factor * term / static_cast<int>(y.size()));
  return y;
}

/// The series of a solution of y'' = sign y.
Series oscillator_series(Interval value, Interval slope, int sign, int order) {
  Series y{value, slope};
  for (int k = 2; k <= order; ++k) y.push_back(y[k - 2] * sign / (k * (k - 1)));
  return y;
}

/// The series of a solution of y' = 1 + sign y^2.
Series tangent_series(Interval value, int sign, int order) {
  Series y{value, 1 + square(value) * sign};
  for (int k = 2; k <= order; ++k) {
    Interval sum;
    for (int j = 0; j < k; ++j) sum = sum + y[j] * y[k - 1 - j];
    y.push_back(sum * sign / k);
  }
  return y;
}

Series reciprocal_series(Interval x, int order) {
  return power_series({x, 1, 0}, -1, 1 / x, order);
}

}  // namespace

Series taylor_coefficients(int operation, Interval x, int order) {
  if (operation == WC_DIVIDE) return reciprocal_series(x, order);
  if (!is_defined(operation, x)) return {};
  const auto f = [](int function, Interval at) { return apply_to_intervals(function, at); };
  const Interval y = f(operation, x);
  switch (operation) {
    case WC_SQRT:
    case WC_CBRT:
      return power_series({x, 1, 0}, Interval(1) / (operation == WC_SQRT ? 2 : 3), y, order);
    case WC_EXP:
      return oscillator_series(y, y, 1, order);
    case WC_EXPM1:
      return integral(y, 1, taylor_coefficients(WC_EXP, x, order));
    case WC_LOG:
    case WC_LOG2:
    case WC_LOG10: {
      const int base = operation == WC_LOG2 ? 2 : 10;
      const Interval factor = operation == WC_LOG ? Interval(1) : 1 / f(WC_LOG, base);
      return integral(y, factor, reciprocal_series(x, order));
    }
    case WC_LOG1P:
      return integral(y, 1, reciprocal_series(1 + x, order));
    case WC_SIN:
      return oscillator_series(y, f(WC_COS, x), -1, order);
    case WC_COS:
      return oscillator_series(y, -f(WC_SIN, x), -1, order);
    case WC_SINH:
    case WC_COSH:
      return oscillator_series(y, f(operation == WC_SINH ? WC_COSH : WC_SINH, x), 1, order);
    case WC_TAN:
    case WC_TANH:
      return tangent_series(y, operation == WC_TAN ? 1 : -1, order);
    case WC_ASIN:
    case WC_ACOS: {
      const Interval q = 1 - square(x);
      return integral(y, operation == WC_ASIN ? 1 : -1,
                      power_series({q, -2 * x, -1}, -0.5, 1 / sqrt(q), order));
    }
    case WC_ATAN: {
      const Interval q = 1 + square(x);
      return integral(y, 1, power_series({q, 2 * x, 1}, -1, 1 / q, order));
    }
    default:
      return {};
  }
}

}  // namespace worstcase
