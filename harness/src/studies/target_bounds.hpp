// Bounds on a loaded target's objective, from above over boxes and from below at points.
#pragma once

#include <worstcase/reports/proof_report.hpp>

#include "target/loaded_target.hpp"

namespace worstcase {

/// Lives in a worker. Points and boxes are in the variables of the target's layout.
class TargetBounds {
 public:
  TargetBounds(LoadedTarget& target, BoundedQuantity quantity, EnclosureMethod method, Box box);

  /// Encloses the quantity over a part of the box.
  BoxBound over(Box part);

  /// Tries the allowed input nearest to x, and keeps it if it is proved to be the worst so far.
  void try_point(std::vector<double> x);
  double lower() const { return lower_; }
  /// The entries at which `lower` is reached, or none.
  const std::vector<double>& witness() const { return witness_; }

  /// The ceiling on rounding errors is for the operations that the algorithm performs on Numbers.
  /// Tells whether it gave the same results on the built-in type, at the witness and at random
  /// inputs.
  bool has_one_path();

 private:
  std::optional<std::vector<double>> entries_near(std::vector<double> x) const;
  std::vector<Number> entries_in(RigorousArithmetic& rigorous, std::span<const Number> x) const;
  Interval largest_result(RigorousArithmetic& rigorous, std::span<const Number> x);
  BoxBound exact_over(const Box& part);
  double surely_reached(const std::vector<double>& entries);

  LoadedTarget& target_;
  const Layout& layout_;
  BoundedQuantity quantity_;
  EnclosureMethod method_;
  Box box_;
  double best_computed_ = -Interval::infinity;
  double lower_ = -Interval::infinity;
  std::vector<double> witness_;
};

/// The number of sides that are not points.
int dimension_of(const Box& box);

}  // namespace worstcase
