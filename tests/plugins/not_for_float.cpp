// A file that compiles for double and Number, but not for float.
#include <worstcase/generic.hpp>

using worstcase::BasicPoint;

WORSTCASE_TARGET(target, "mixed") {
  const auto x = target.scalar("x").range(1e-4, 1);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) { return std::max(in[x], in[x] / 3.0); });
}

WORSTCASE_TARGET(target, "asks-for-float") {
  const auto x = target.scalar("x").range(1e-4, 1);
  const auto f = [=]<class T>(const BasicPoint<T>& in) { return T((in[x] + 1.0) - 1.0); };
  target.algorithm(f).native_single();
}

// The library's code for complex<double> sees the sign of a zero, and that for any other does not.
WORSTCASE_TARGET(target, "branch-cut") {
  const auto x = target.scalar("x").range(1, 9);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) {
    return std::sqrt(std::complex<T>(-in[x], -0.0)).imag();
  });
}

WORSTCASE_TARGET(target, "shared-static") {
  const auto x = target.scalar("x").range(1, 2);
  const auto f = [=]<class T>(const BasicPoint<T>& in) -> T {
    static const T third = T(1) / 3;
    return third * in[x];
  };
  target.measured_objective("error", f, [=]<class T>(const BasicPoint<T>& in, const T& y) -> T {
    return std::abs(y - f(in));
  });
}
