// After Revol, "Introduction to interval arithmetic" (2012), but dividing by the derivative over
// the whole interval, as the mean value theorem requires.
#include <worstcase/numerics/validated/interval_newton.hpp>

#include <array>

#include "validated/error_free.hpp"

namespace worstcase {
namespace {

/// The x with slope x = value, for some slope and value: at most two intervals.
std::array<Interval, 2> divide_extended(Interval value, Interval slope) {
  if (!slope.contains(0.0)) return {value / slope, Interval::none()};
  if (value.contains(0.0)) return {Interval::entire(), Interval::none()};
  return {value / Interval(slope.lo, 0), value / Interval(0, slope.hi)};
}

class RootFinder {
 public:
  RootFinder(const IntervalFunction& f, const IntervalFunction& derivative, Interval domain)
      : f_(f), derivative_(derivative), domain_(domain), pending_{domain} {}

  std::vector<Root> run(int max_steps) {
    for (std::size_t next = 0; next < pending_.size(); ++next) {
      if (next < static_cast<std::size_t>(max_steps)) {
        step(pending_[next]);
      } else {
        found_.push_back(pending_[next]);
      }
    }
    std::sort(found_.begin(), found_.end(), [](Interval a, Interval b) { return a.lo < b.lo; });
    // A root on a cut is found from both sides.
    std::vector<Root> roots;
    for (const Interval& x : found_) {
      if (roots.empty() || roots.back().enclosure.hi < x.lo) roots.push_back({x});
      roots.back().enclosure = hull(roots.back().enclosure, x);
    }
    for (std::size_t k = 0; k < roots.size(); ++k) {
      const double from = k > 0 ? roots[k - 1].enclosure.hi : -Interval::infinity;
      const double to = k + 1 < roots.size() ? roots[k + 1].enclosure.lo : Interval::infinity;
      roots[k].unique = holds_one_root(roots[k].enclosure, {from, to});
    }
    return roots;
  }

 private:
  void step(Interval x) {
    if (!f_(x).contains(0.0)) return;
    const double middle = split_point(x);
    const Interval value = f_(middle);
    const Interval slope = derivative_(x);
    const bool divisible = x.lo < middle && middle < x.hi;
    for (const Interval& quotient : divide_extended(value, slope)) {
      const Interval part = intersect(middle - quotient, x);
      if (part.is_empty()) continue;
      if (part != x && (part.width() <= 0.75 * x.width() || !part.contains(middle))) {
        pending_.push_back(part);
      } else if (!divisible || (value.contains(0.0) && is_noise(value, slope, part))) {
        if (!part.is_bounded() || may_vanish_at_an_end(part, slope)) found_.push_back(part);
      } else {
        pending_.emplace_back(part.lo, middle);
        pending_.emplace_back(middle, part.hi);
      }
    }
  }

  /// Whether f varies over x by no more than the uncertainty of one value, so bisection is vain.
  static bool is_noise(Interval value, Interval slope, Interval x) {
    return value.is_bounded() && slope.magnitude() * x.width() <= 4 * value.width();
  }

  /// A monotone function with the same sign at both ends has no root between them.
  bool may_vanish_at_an_end(Interval x, Interval slope) const {
    return slope.contains(0.0) || hull(f_(x.lo), f_(x.hi)).contains(0.0);
  }

  /// Looks for a change of sign of a monotone f around x. Strictly between the neighbouring
  /// enclosures, a root can only be in x itself.
  bool holds_one_root(Interval x, Interval between) const {
    if (!x.is_bounded()) return false;
    double margin = 0;
    for (int attempt = 0; attempt < 6; ++attempt) {
      const Interval wider = intersect(x + Interval::within(margin), domain_);
      if (wider.lo <= between.lo || wider.hi >= between.hi) return false;
      const Interval slope = derivative_(wider);
      if (slope.contains(0.0)) return false;
      const double sign = slope.lo > 0 ? 1 : -1;
      if ((f_(wider.lo) * sign).hi <= 0 && (f_(wider.hi) * sign).lo >= 0) return true;
      margin = 4 * margin + x.width() + std::numeric_limits<double>::denorm_min();
    }
    return false;
  }

  const IntervalFunction& f_;
  const IntervalFunction& derivative_;
  Interval domain_;
  std::vector<Interval> pending_;
  std::vector<Interval> found_;
};

/// Horner's rule, compensated (Graillat, Langlois and Louvet), with the errors summed in intervals.
template <class Coefficient>
Interval compensated_horner(std::span<const Coefficient> coefficients, double x) {
  double value = 0;
  Interval error;
  for (const Interval coefficient : coefficients) {
    const double middle = coefficient.midpoint();
    const Expansion product = two_product(value, x);
    const Expansion sum = two_sum(product.head, middle);
    if (!std::isfinite(sum.tail)) {
      error = (error + value) * x + coefficient;
      value = 0;
      continue;
    }
    const bool inexact = value != 0 && x != 0 && std::abs(product.head) < smallest_exact_product;
    const Interval lost = Interval::within(inexact ? std::numeric_limits<double>::denorm_min() : 0);
    error = error * x + (lost + product.tail + sum.tail + (coefficient - middle));
    value = sum.head;
  }
  return error + value;
}

/// A polynomial and all its derivatives.
class Polynomial {
 public:
  explicit Polynomial(std::span<const double> coefficients) {
    std::vector<Interval> p(coefficients.begin(), coefficients.end());
    while (!p.empty()) {
      derivatives_.push_back(p);
      p.pop_back();
      for (std::size_t k = 0; k < p.size(); ++k) p[k] = p[k] * static_cast<double>(p.size() - k);
    }
  }

  /// Horner's form, narrowed by the mean-value form, which tells close roots apart.
  Interval over(std::size_t order, Interval x) const {
    if (order >= derivatives_.size()) return 0;
    const std::span<const Interval> p = derivatives_[order];
    if (x.is_point()) return compensated_horner(p, x.lo);
    Interval horner;
    for (const Interval& coefficient : p) horner = horner * x + coefficient;
    if (!horner.contains(0.0)) return horner;
    const double middle = x.midpoint();
    return intersect(horner, compensated_horner(p, middle) + over(order + 1, x) * (x - middle));
  }

 private:
  std::vector<std::vector<Interval>> derivatives_;
};

/// Cauchy's bound: no root is larger in magnitude.
template <class Iterator>
double root_bound(Iterator leading, Iterator end) {
  double largest = 0;
  for (auto other = leading + 1; other != end; ++other)
    largest = std::max(largest, std::abs(*other));
  return (1 + Interval(largest) / std::abs(*leading)).hi;
}

}  // namespace

std::vector<Root> find_roots(const IntervalFunction& f, const IntervalFunction& derivative,
                             Interval domain, int max_steps) {
  const DefaultFloatingPoint state;
  if (domain.is_empty()) return {};
  return RootFinder(f, derivative, domain).run(max_steps);
}

std::vector<Root> polynomial_roots(std::span<const double> coefficients) {
  const DefaultFloatingPoint state;
  std::span<const double> p = coefficients;
  while (!p.empty() && p.front() == 0) p = p.subspan(1);
  if (p.empty()) return {{Interval::entire(), false}};
  int zeros = 0;
  for (; p.back() == 0; ++zeros) p = p.first(p.size() - 1);
  // Leaving out a neighbourhood of zero lets bisection go by binades.
  const Interval positive((1 / Interval(1, root_bound(p.rbegin(), p.rend()))).lo,
                          root_bound(p.begin(), p.end()));
  const Polynomial polynomial(p);
  const IntervalFunction f = [&](Interval x) { return polynomial.over(0, x); };
  const IntervalFunction derivative = [&](Interval x) { return polynomial.over(1, x); };
  std::vector<Root> roots = find_roots(f, derivative, -positive);
  if (zeros > 0) roots.push_back({0.0, zeros == 1});
  for (const Root& root : find_roots(f, derivative, positive)) roots.push_back(root);
  // Roots below the smallest double cannot be kept apart from zero.
  for (std::size_t k = roots.size(); k-- > 1;) {
    if (roots[k - 1].enclosure.hi < roots[k].enclosure.lo) continue;
    roots[k - 1] = {hull(roots[k - 1].enclosure, roots[k].enclosure), false};
    roots.erase(roots.begin() + static_cast<std::ptrdiff_t>(k));
  }
  return roots;
}

}  // namespace worstcase
