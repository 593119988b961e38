// What a target gives at an input and around it.
//
// One input says little of a routine: rounding errors may happen to cancel there in one build and
// not in the next. So a build is judged by the worst that it does nearby, and a regression must
// hold nearby too.
#pragma once

#include <functional>
#include <span>

#include "isolation/prober.hpp"
#include "model/problem.hpp"

namespace worstcase {

/// Which neighbours to try. Their relative distances run from `least` to `most`, evenly in the
/// exponent, and are never below the spacing of the numbers.
struct Neighbours {
  int count;
  double least;
  double most;
};

class Vicinity {
 public:
  using Test = std::function<bool(double value)>;

  /// Runs `spec`, which has the inputs of the problem.
  Vicinity(const Problem& problem, const TargetSpec& spec);

  /// +Inf for a failure, and no_value for a rejected input.
  double value_at(std::span<const double> entries);

  /// The same for many inputs, in less time. It ends early at one that ends the worker.
  std::vector<double> values_at(std::span<const std::vector<double>> points);

  std::vector<std::vector<double>> neighbours_of(std::span<const double> entries,
                                                 Neighbours neighbours) const;

  /// The highest value at the neighbours, or the first that is `enough`.
  double highest_near(std::span<const double> entries, Neighbours neighbours,
                      const Test& enough = {});

  /// Whether the test holds at all of the closest neighbours but `exceptions`.
  bool holds_near(std::span<const double> entries, int exceptions, const Test& test);

  Prober& prober() { return prober_; }

 private:
  /// Calls `visit` with one neighbour after another, for as long as it returns true.
  void visit_near(std::span<const double> entries, Neighbours neighbours,
                  const std::function<bool(std::vector<double>)>& visit) const;

  const Layout& layout_;
  Prober prober_;
};

}  // namespace worstcase
