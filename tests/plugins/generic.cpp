// Generic targets, written as a user would who has never heard of the shared primitives.
#include <worstcase/generic.hpp>

using worstcase::BasicPoint;

// Code for doubles, with nothing changed but the type.
WORSTCASE_TARGET(target, "qualified-calls") {
  const auto input = target.scalar("x");
  target.algorithm([=]<class T>(const BasicPoint<T>& point) {
    const T x = point[input];
    int exponent = 0;
    const T fraction = std::frexp(x, &exponent);
    return std::vector<T>{std::abs(x),       std::round(x),      std::trunc(x),
                          fraction,          T(exponent),        T(std::signbit(x)),
                          std::pow(x, 2),    std::scalbn(x, 3),  std::fmax(x, 0.0),
                          std::fma(x, 2, x), std::sqrt(x * x),   std::exp2(std::floor(x)),
                          T(std::isnan(x)),  std::copysign(1, x)};
  });
}

// The true value is at most 1, at x = 1/2. Beyond 2^53 the fast one is all rounding error.
WORSTCASE_TARGET(target, "wrong-when-large") {
  const auto x = target.scalar("x").range(0, 1);
  const auto big = target.scalar("big").start(1);
  const auto bump = [=]<class T>(const BasicPoint<T>& point) -> T {
    using std::abs;
    const T lost = abs((point[big] + point[x]) - point[big] - point[x]);
    return 4 * point[x] * (1 - point[x]) + 1000 * lost;
  };
  target.generic_objective("bump", bump).fails_above(2);
}

// The fast measure is wrong for x > 1/2; the error itself is never above u.
WORSTCASE_TARGET(target, "wrong-measure") {
  const auto x = target.scalar("x").range(0.25, 1);
  const auto third = [=](const worstcase::Point& point) { return point[x] / 3; };
  const auto error = [=]<class T>(const BasicPoint<T>& point, const T& y) -> T {
    using std::abs;
    using std::fma;
    if (std::is_same_v<T, double> && point[x] > 0.5) return point[x];
    return abs(fma(T(3), y, -point[x])) / point[x];
  };
  target.measured_objective("error", third, error).fails_above(1e-15);
}

WORSTCASE_TARGET(target, "own-variance") {
  const bool one_pass = target.parameter("one_pass", true);
  const auto x = target.vector("x", 4);
  target.algorithm([=]<class T>(const BasicPoint<T>& point) {
    T sum = 0;
    T squares = 0;
    for (int i = 0; i < 4; ++i) sum += point[x](i);
    const T shift = one_pass ? T(0) : sum / 4;
    for (int i = 0; i < 4; ++i) squares += (point[x](i) - shift) * (point[x](i) - shift);
    return (one_pass ? squares - sum * sum / 4 : squares) / 3;
  });
}

WORSTCASE_TARGET(target, "own-product") {
  const auto x = target.vector("x", 3);
  target.algorithm([=]<class T>(const BasicPoint<T>& point) -> T {
    return point[x](0) * point[x](1) + point[x](2);
  });
}

// Growth with complete pivoting, by plain comparisons.
WORSTCASE_TARGET(target, "own-growth") {
  const int n = target.parameter("n", 5);
  const auto a = target.matrix("A", n, n);
  const auto growth = [=]<class T>(const BasicPoint<T>& point) -> T {
    using std::abs;
    worstcase::Matrix<T> A = point[a];
    const T first = A.cwiseAbs().maxCoeff();
    T largest = first;
    for (int k = 0; k < n; ++k) {
      int p = k;
      int q = k;
      for (int j = k; j < n; ++j) {
        for (int i = k; i < n; ++i) {
          if (abs(A(i, j)) <= abs(A(p, q))) continue;
          p = i;
          q = j;
        }
      }
      A.row(k).swap(A.row(p));
      A.col(k).swap(A.col(q));
      if (A(k, k) == 0) return worstcase::rejected;
      for (int i = k + 1; i < n; ++i) {
        const T l = A(i, k) / A(k, k);
        for (int j = k + 1; j < n; ++j) {
          A(i, j) -= l * A(k, j);
          largest = std::max(largest, abs(A(i, j)));
        }
      }
    }
    return largest / first;
  };
  target.generic_objective("growth", growth).tolerance(1e-9);
}

WORSTCASE_TARGET(target, "own-reciprocal") {
  const auto x = target.vector("x", 3).magnitudes(1e-300, 1e300);
  target.algorithm([=]<class T>(const BasicPoint<T>& point) -> T {
    return point[x](0) * point[x](0) / (point[x](0) * point[x](1) + point[x](2)) / point[x](0);
  });
}
