// Targets for the tests of proofs and of `worstcase enclose`.
#include <cstdlib>

#include <worstcase/generic.hpp>

using std::sin;
using worstcase::BasicPoint;

WORSTCASE_TARGET(target, "hill") {
  const auto v = target.vector("v", 2).range(0, 1);
  // The maximum is 1/27, at (1/3, 1/3).
  const auto height = [=]<class T>(const BasicPoint<T>& point) -> T {
    return point[v](0) * point[v](1) * (1 - point[v](0) - point[v](1));
  };
  target.generic_objective("height", height);
  target.objective("plain", height);
}

WORSTCASE_TARGET(target, "awkward") {
  const auto x = target.scalar("x").range(0, 1);
  const auto add = [&](const char* name, auto f) {
    target.generic_objective(name,
                             [=]<class T>(const BasicPoint<T>& point) -> T { return f(point[x]); });
  };
  // Too narrow for a search to see, with no slope that leads to it.
  add("needle", []<class T>(T t) -> T { return t > 0.7123456 && t < 0.7123457 ? 5 : 1; });
  add("pole", [](auto t) { return 1 / (3 * t - 1 + 1e-40); });
  add("cast", []<class T>(T t) -> T { return sin(static_cast<double>(t)); });
  add("epsilon", []<class T>(T t) -> T { return 1 + t + std::numeric_limits<T>::epsilon(); });
  add("rejected", []<class T>(T t) -> T { return t < 2 ? T(worstcase::rejected) : t; });
  add("throws", [](auto t) { return t > 0.5 ? throw std::runtime_error("too large") : t; });
  add("aborts", []<class T>(T t) -> T {
    if (!std::is_same_v<T, double>) std::abort();
    return t;
  });
}

WORSTCASE_TARGET(target, "rounding") {
  const std::string form = target.parameter("form", "quotient");
  const auto x = target.scalar("x").range(1, 2);
  target.algorithm([=]<class T>(const BasicPoint<T>& point) -> T {
    const T t = point[x];
    if (form == "library") return sin(t);
    if (form == "throws" && t > 1.7123456 && t < 1.7123457) throw std::runtime_error("unlucky");
    if (form == "reordered" && std::is_same_v<T, double>) return t / 3 + 1e6 - 1e6;
    return t / 3;
  });
}
