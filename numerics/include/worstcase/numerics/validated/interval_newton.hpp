// All the real roots of a function in an interval.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include <worstcase/numerics/validated/interval.hpp>

namespace worstcase {

struct Root {
  Interval enclosure;
  /// Whether the enclosure is proved to hold exactly one root, a simple one. If not, it may hold
  /// any number.
  bool unique = false;
};

using IntervalFunction = std::function<Interval(Interval)>;

/// Disjoint intervals, in increasing order, outside which `f` has no root in `domain`: interval
/// Newton with extended division and bisection. `f` and `derivative` enclose a differentiable
/// function and its derivative. What is unexplored after `max_steps` is returned as not unique.
std::vector<Root> find_roots(const IntervalFunction& f, const IntervalFunction& derivative,
                             Interval domain, int max_steps = 20'000);

/// The roots of a polynomial on the whole real line. Its finite coefficients start from the leading
/// one.
std::vector<Root> polynomial_roots(std::span<const double> coefficients);

}  // namespace worstcase
