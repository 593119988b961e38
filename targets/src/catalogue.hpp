// What the built-in targets have in common: their parameters, thresholds and tolerances.
#pragma once

#include <algorithm>
#include <cmath>

#include <worstcase/generic.hpp>
#include <worstcase/objectives.hpp>

namespace worstcase {

using detail::finite_ratio;
using detail::Lu;
using detail::View;
using std::abs;
using std::isfinite;
using std::sqrt;

/// The largest orders at which an evaluation is still too quick to be taken for a hang: in general,
/// and where it needs singular values or several products in extra precision.
inline constexpr int largest_order = 400;
inline constexpr int largest_costly_order = 200;

/// The parameter max_cond. By default a condition number stays well under 1 / u, beyond which
/// neither the algorithm nor the measure can tell the problem from a singular one.
inline double condition_limit(Target& target) {
  const double u = target.unit_roundoff();
  return target.parameter("max_cond", u > 0x1p-53 ? std::floor(0.1 / u) : 1e13, 1.0);
}

/// What a stable method of order n stays under: the threshold of LAPACK's tests.
inline double stability_threshold(const Target& target, int n) {
  return 30 * n * target.unit_roundoff();
}

/// How closely a growth factor must agree with the exact one.
inline double growth_tolerance(const Target& target, int n) {
  return std::max(1e-9, 4 * n * target.unit_roundoff());
}

/// The same for another exact quantity: 1%, or as little as a short format can deliver.
inline double exact_tolerance(const Target& target) {
  return std::max(0.01, 16 * target.unit_roundoff());
}

/// Up to this condition number, measures in double are right to about 0.1%.
inline constexpr double reliable_condition = 1e13;

/// condition_1(A), by the rigorous reference if max_cond lets in one that double would get wrong.
template <class T>
T condition_under(const BasicPoint<T>& point, const MatrixInput& a, double max_cond) {
  const T condition = condition_1(point[a]);
  if constexpr (!std::is_same_v<T, Number>) {
    const MaskOf<T> unreliable = condition > reliable_condition;
    if (max_cond > reliable_condition && any(unreliable)) {
      return select(unreliable, true_condition_1(point[a]), condition);
    }
  }
  return condition;
}

/// A measure's value if it is finite and condition_1(A) is at most `max_cond`.
template <class T, class Measure>
T if_well_posed(const BasicPoint<T>& point, const MatrixInput& a, double max_cond,
                const Measure& measure) {
  // Without a limit, the condition number serves only the report.
  const bool needed = max_cond < HUGE_VAL || point.recording();
  const T condition = needed ? condition_under(point, a, max_cond) : T(1);
  point.record("condition", condition);
  return capped(condition, max_cond, [&] { return finite_or_rejected<T>(measure()); });
}

}  // namespace worstcase
