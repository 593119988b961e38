// A proved upper bound on a function over a box (Moore and Skelboe's branch and bound).
#pragma once

#include <functional>
#include <span>

#include <worstcase/numerics/validated/rigorous_arithmetic.hpp>

namespace worstcase {

using Box = std::vector<Interval>;

/// What is known of a function over a box.
struct BoxBound {
  /// Holds the value at each point that is not rejected, so is empty if they all are.
  Interval range = Interval::entire();
  Obstacle obstacle = Obstacle::none;
};

/// Evaluates a function of `variables` in the arithmetic, and returns the enclosure of its result.
using RigorousFunction = std::function<Interval(RigorousArithmetic&, std::span<const Number>)>;

/// Encloses a function over a box. Where the box does not decide a comparison, both outcomes are
/// followed, each in a new arithmetic, up to 64 paths in all.
BoxBound enclose_over(const Box& box, const RigorousFunction& function,
                      const std::function<std::unique_ptr<RigorousArithmetic>()>& make_arithmetic);

struct BoundingProblem {
  Box box;  ///< Bounded and not empty.
  std::function<BoxBound(const Box&)> enclose;
  /// Optional: a value that the function is proved to reach, sought near the middle of a box.
  std::function<double(const Box&)> probe;
  /// Optional: asked before each bisection, with the bound and the count of boxes so far.
  std::function<bool(double upper, std::int64_t boxes)> out_of_time;
  /// A value that the function is already proved to reach.
  double lower = -Interval::infinity;
  /// If given, the search goes on until the maximum is known to lie on one side of it,
  std::optional<double> threshold;
  /// and otherwise until the bounds agree to this relative tolerance.
  double tolerance = 1e-3;
  std::int64_t max_boxes = 100'000;
};

enum class BoundingStop { tolerance, threshold, boxes, time, resolution };

struct Bounding {
  double lower;
  /// +Inf if some part of the box could not be bounded, and -Inf if every point is rejected.
  double upper;
  std::int64_t boxes;
  BoundingStop stop;
  /// The part of the box with the highest bound, and what stood in the way there.
  Box highest;
  Obstacle obstacle;
};

Bounding bound_above(const BoundingProblem& problem);

}  // namespace worstcase
