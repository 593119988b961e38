// Ordinary targets on which a report could easily say something untrue. All compile for float.
#include <worstcase/generic.hpp>

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <complex>
#include <cstdint>

using worstcase::BasicPoint;
using worstcase::Point;

template <class T>
const T third_at_load = T(1) / 3;

WORSTCASE_TARGET(target, "kept") {
  const std::string where = target.parameter("where", "function");
  const auto x = target.scalar("x").range(3, 3.001);
  const auto f = [=]<class T>(const BasicPoint<T>& in) -> T {
    static const T third = T(1) / 3;
    return std::fma(where == "function" ? third : third_at_load<T>, in[x], T(-1));
  };
  target.algorithm(f);
  target.generic_objective("value", f);
}

// The stable formula for the roots of x^2 - s x + p.
WORSTCASE_TARGET(target, "quadratic") {
  const auto s = target.scalar("s").range(-4, 4);
  const auto p = target.scalar("p").range(-4, -1);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) {
    const T b = -in[s];
    const T q = -(b + std::copysign(std::sqrt(b * b - 4 * in[p]), b)) / 2;
    return std::array<T, 2>{q, in[p] / q};
  });
}

WORSTCASE_TARGET(target, "naive-softplus") {
  const auto x = target.scalar("x").range(-700, -600);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) { return std::log(1 + std::exp(in[x])); });
}

WORSTCASE_TARGET(target, "cast") {
  const std::string how = target.parameter("how", "whole");
  const auto b = target.scalar("b").range(10, 1e9);
  const auto root = [](double b) { return (-b + std::sqrt(b * b - 4)) / 2; };
  target.algorithm([=]<class T>(const BasicPoint<T>& in) -> T {
    if (how == "whole") return T(root(static_cast<double>(in[b])));
    if (how == "part") return in[b] * T(root(static_cast<double>(in[b])));
    if (how == "integer") return T(root(static_cast<int>(in[b])));
    T y = in[b];
    for (int k = static_cast<int>(std::log10(static_cast<double>(y))); k > 0; --k) y /= 3;
    return static_cast<double>(y) < 20 ? T(1) : y;
  });
}

WORSTCASE_TARGET(target, "literal") {
  const bool stored = target.parameter("stored", false);
  const auto x = target.scalar("x").range(1e-4, 1);
  const auto f = [=]<class T>(const BasicPoint<T>& in) {
    return stored ? T(T(in[x] + 1.0) - 1.0) : T((in[x] + 1.0) - 1.0);
  };
  target.algorithm(f);
  target.measured_objective("measured", f, [=]<class T>(const BasicPoint<T>& in, const T& y) -> T {
    return std::abs(y - in[x]) / in[x];
  });
}

WORSTCASE_TARGET(target, "divide") {
  const auto z = target.vector("z", 4).magnitudes(1e-30, 1e30);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) {
    const auto q = std::complex<T>(in[z](0), in[z](1)) / std::complex<T>(in[z](2), in[z](3));
    return std::array<T, 2>{q.real(), q.imag()};
  });
}

WORSTCASE_TARGET(target, "boost") {
  const bool digamma = target.parameter("digamma", false);
  const auto x = target.scalar("x").range(0.1, 20);
  target.algorithm([=]<class T>(const BasicPoint<T>& in) -> T {
    return digamma ? boost::math::digamma(in[x]) : boost::math::tgamma(in[x]);
  });
}

WORSTCASE_TARGET(target, "address") {
  const auto x = target.vector("x", 17);
  const auto check = [=]<class T>(const BasicPoint<T>& in) -> T {
    const bool aligned = reinterpret_cast<std::uintptr_t>(in[x].data()) % 64 == 0;
    if (std::is_arithmetic_v<T> && !aligned) throw std::runtime_error("not aligned");
    return in[x](0) / 3;
  };
  target.algorithm(check);
  target.objective("plain", [=](const Point& in) { return check(in); });
  target.generic_objective("exact", check);
}
