// Targets that do all that a routine should not, and targets that are declared wrongly.
#include <sys/stat.h>
#include <unistd.h>

#include <cfenv>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <worstcase/plugin.hpp>

namespace {

using worstcase::Point;

double misbehave(const std::string& how) {
  if (how == "segfault") std::raise(SIGSEGV);
  if (how == "abort") std::fputs("assertion about the pivot failed\n", stderr);
  if (how == "abort") std::abort();
  if (how == "exit") std::exit(0);
  if (how == "throw") throw std::runtime_error("bad byte \xff, escape \x1b[2J and <b>");
  if (how == "bad_alloc") throw std::bad_alloc();
  if (how == "inf") return HUGE_VAL;
  while (how == "hang") ::pause();
  for (std::vector<std::string> eaten; how == "memory";) eaten.emplace_back(1 << 20, 'x');
  return NAN;
}

}  // namespace

// Misbehaves where x(0) > above. The objective is largest, 0, at x = (0, 1).
WORSTCASE_TARGET(target, "faulty") {
  const std::string how = target.parameter("how", "nan");
  const double above = target.parameter("above", 1.5);
  const auto x = target.vector("x", 2).range(-2, 2).start(0.5);
  target.objective("closeness", [=](const Point& point) {
    if (point[x](0) > above) return misbehave(how);
    return -std::hypot(point[x](0), point[x](1) - 1);
  });
}

// Stalls once, as on a busy machine, and really hangs where x > 3/4.
WORSTCASE_TARGET(target, "stalls-once") {
  const auto x = target.scalar("x").range(0, 1).start(0.25);
  target.objective("x", [=](const Point& point) {
    const bool first = ::mkdir("stalled", 0700) == 0;
    return first || point[x] > 0.75 ? misbehave("hang") : point[x];
  });
}

WORSTCASE_TARGET(target, "chatty") {
  std::puts("chatter while loading");
  const auto x = target.scalar("x").range(0, 1);
  target.objective("x", [=](const Point& point) {
    std::puts("chatter on standard output");
    std::fputs("chatter on standard error\n", stderr);
    return point[x];
  });
}

WORSTCASE_TARGET(target, "nondeterministic") {
  target.scalar("x");
  target.objective("clock", [](const Point&) {
    return static_cast<double>(std::chrono::steady_clock::now().time_since_epoch().count() %
                               999983);
  });
}

WORSTCASE_TARGET(target, "rejects-all") {
  target.scalar("x");
  target.objective("nothing", [](const Point&) { return worstcase::rejected; });
}

WORSTCASE_TARGET(target, "rounds-up") {
  const auto x = target.scalar("x").range(1, 2);
  target.objective("third", [=](const Point& point) {
    const volatile double third = point[x] / 3;
    std::fesetround(FE_UPWARD);
    return third;
  });
}

WORSTCASE_TARGET(target, "overwrites-input") {
  const auto x = target.vector("x", 2).range(1, 2);
  target.objective("crash", [=](const Point& point) {
    const double first = std::exchange(const_cast<double&>(*point[x].data()), 99);
    return first > 1.9 ? misbehave("segfault") : first;
  });
}

WORSTCASE_TARGET(target, "slow") {
  const auto x = target.scalar("x").range(0, 1);
  const int milliseconds = target.parameter("ms", 10);
  target.objective("x", [=](const Point& point) {
    ::usleep(1000 * milliseconds);
    return point[x];
  });
}

WORSTCASE_TARGET(target, "ill-declared") {
  const std::string how = target.parameter("how", "not at all");
  if (how == "dies") std::abort();
  if (how == "throws") throw std::invalid_argument("the author's own complaint");
  if (how != "no-input") target.matrix("A", target.parameter("n", 2), 2);
  if (how == "twice") target.scalar("A");
  if (how == "range") target.scalar("x").range(2, 1);
  if (how == "symmetric") target.matrix("B", 2, 3).symmetric();
  if (how == "no-integer") target.scalar("x").range(0.2, 0.8).integer();
  if (how == "start") target.scalar("x").range(0, 1).start(2);
  if (how != "no-objective") target.objective("zero", [](const Point&) { return 0.0; });
}

// Throws if an input lacks its structure, so that a clean hunt shows that none ever did.
WORSTCASE_TARGET(target, "structured") {
  const auto s = target.matrix("S", 3, 3).positive_definite();
  const auto u = target.matrix("U", 3, 3).upper_triangular().range(1, 2);
  const auto b = target.matrix("B", 3, 3).banded(1, 0).integer().range(-5, 5);
  const auto v = target.vector("v", 4).increasing().magnitudes(1e-3, 1e3);
  const auto h = target.complex_matrix("H", 2, 2).hermitian();
  const auto z = target.complex_scalar("z");
  target.objective("sum", [=](const Point& p) {
    const auto S = p[s];
    bool sound = S(0, 2) == S(2, 0) && S(0, 0) > 0 && S(0, 0) * S(1, 1) > S(0, 1) * S(1, 0);
    sound = sound && p[u](1, 0) == 0 && p[u](0, 2) >= 1 && p[u](0, 2) <= 2;
    sound = sound && p[b](0, 1) == 0 && p[b](2, 0) == 0 && p[b](1, 0) == std::round(p[b](1, 0));
    for (int i = 1; i < 4; ++i) {
      const double size = std::abs(p[v](i));
      sound = sound && p[v](i - 1) < p[v](i) && (size == 0 || (size >= 1e-3 && size <= 1e3));
    }
    sound = sound && p[h](0, 1) == std::conj(p[h](1, 0)) && p[h](0, 0).imag() == 0;
    if (!sound) throw std::logic_error("an input lacks its structure");
    p.record("twice", 2.0 * p[z]);
    p.record("B", p[b]);
    return std::atan(S(0, 1) - S(0, 0)) + p[u](0, 2) + p[b](1, 0) - p[v](3) +
           std::atan(p[z].imag());
  });
}
