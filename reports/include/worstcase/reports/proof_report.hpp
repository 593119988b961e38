// What `worstcase enclose` and `worstcase solve` proved, and its forms.
#pragma once

#include <worstcase/numerics/validated/branch_and_bound.hpp>
#include <worstcase/numerics/validated/verified_solver.hpp>
#include <worstcase/report.hpp>

namespace worstcase {

/// What the bounds are bounds on.
enum class BoundedQuantity {
  exact_value,     ///< The objective in exact arithmetic, at every real point of the box.
  absolute_error,  ///< The computed result less the exact one, at every input in the box.
  relative_error,  ///< The same over the exact result's largest entry.
};

enum class EnclosureVerdict { bounded, safe, counterexample, undecided };

/// Why bisection ended. The first five are those of BoundingStop.
enum class EnclosureStop { tolerance, threshold, boxes, time, resolution, interrupted, failure };

/// The corners of a box, as a target's inputs.
struct Corners {
  Arrays lower;
  Arrays upper;
};

struct EnclosureReport {
  /// The short search of the box, with the target and the threshold.
  Report hunt;
  BoundedQuantity quantity = BoundedQuantity::exact_value;
  EnclosureMethod method = EnclosureMethod::affine;
  Corners box;
  EnclosureVerdict verdict = EnclosureVerdict::undecided;
  /// The largest value over the box lies between these two, and is at least `lower` at `witness`.
  double lower = -Interval::infinity;
  double upper = Interval::infinity;
  Arrays witness;
  /// Crashes, NaNs and the like that the search met inside the box.
  std::vector<Finding> failures;
  std::int64_t boxes = 0;
  double seconds = 0;
  EnclosureStop stop = EnclosureStop::interrupted;
  /// If `upper` is +Inf: why, and where if that is known.
  std::string obstacle;
  std::optional<Corners> unbounded_part;
  std::vector<std::string> warnings;
};

std::string enclosure_json(const EnclosureReport& report);
std::string enclosure_text(const EnclosureReport& report);

/// A system solved for each column of its right-hand side.
struct SolveReport {
  SolverMethod method = SolverMethod::certifylssx;
  int n = 0;
  std::vector<VerifiedSolution> columns;

  /// Empty if every column is certified.
  std::string_view failure() const;
};

std::string solve_json(const SolveReport& report);
std::string solve_text(const SolveReport& report);

}  // namespace worstcase
