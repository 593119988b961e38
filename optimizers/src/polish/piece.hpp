// A smooth piece of a function: an objective, and ratios that must stay strictly within (-1, 1).
#pragma once

#include <span>
#include <vector>

#include "polish/tape.hpp"

namespace worstcase::polish {

/// Evaluates and differentiates the steps of a tape that its outputs depend on. Output 0 is the
/// objective, and the others are the ratios.
class Piece {
 public:
  Piece(const Tape& tape, std::span<const int> outputs);

  int variables() const { return variables_; }
  int outputs() const { return static_cast<int>(outputs_.size()); }
  int size() const { return static_cast<int>(steps_.size()); }

  void evaluate(std::span<const double> x, std::span<double> y);

  /// Takes the derivatives at the point last evaluated. The three functions below use them.
  void differentiate();
  /// dy = J dx.
  void push(std::span<const double> dx, std::span<double> dy);
  /// g = J' w.
  void pull(std::span<const double> w, std::span<double> g);
  /// H = J' diag(d) J + the sum of w_i times the Hessian of output i; its rows are `stride` apart.
  void curvature(std::span<const double> w, std::span<const double> d, double* H, int stride);

  /// The first and second derivatives of a step by its operands.
  struct Slopes {
    double a = 0;
    double b = 0;
    double aa = 0;
    double ab = 0;
    double bb = 0;
  };

 private:
  void sweep_back(std::span<const double> w);

  int variables_;
  int first_operation_;  ///< The variables and then the constants come before it.
  std::vector<Step> steps_;
  std::vector<int> outputs_;
  std::vector<Slopes> slopes_;
  std::vector<Slopes> weighted_;
  std::vector<double> scratch_;
  std::vector<double> lanes_;
};

/// The derivative of the tape's result by each step, taken as free; zero if it is not used.
std::vector<double> influences(const Tape& tape);

}  // namespace worstcase::polish
