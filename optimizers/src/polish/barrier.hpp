// A primal-dual barrier method with exact second derivatives, whose iterates stay feasible.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "polish/newton_system.hpp"
#include "polish/piece.hpp"

namespace worstcase::polish {

/// Maximizes y_0 + mu * sum of log(1 - y_i^2) over a piece, for a falling mu. The Newton system,
/// its regularization and the second-order correction follow Waechter and Biegler (2006), sections
/// 2 and 3. Every iterate is strictly inside the piece, so the real function agrees there, and the
/// margins make the result hold in exact arithmetic too.
class Barrier {
 public:
  /// `x` lies strictly inside the piece. The barrier starts with this total `weight`: a large
  /// one forgets more of the start.
  Barrier(Piece& piece, const Layout& layout, std::span<const double> x, double weight);

  /// Takes a step, or returns false if it has converged or is stuck.
  bool step();

  const std::vector<double>& x() const { return x_; }
  double level() const { return y_[0]; }
  /// An estimate, from above, of the level at which this solve will end; +Inf before there is one.
  double upper_estimate() const { return upper_estimate_; }
  /// The multiply-adds so far, by a fixed model.
  double algebra() const;

 private:
  void form_hessian();
  bool regularize();
  double find_direction();
  std::optional<double> lower_mu_while_centred();
  std::optional<double> search_line(double slope);
  bool try_step(double length, double slope);
  double merit(std::span<const double> y) const;
  void update_multipliers(double length);

  Piece& piece_;
  const Layout& layout_;
  int m_;
  NewtonSystem system_;
  double mu_;
  double shift_ = 0;
  double upper_estimate_ = HUGE_VAL;
  double last_length_ = 1;  ///< Of the last step, as a part of the longest that was allowed.
  int steps_at_mu_ = 0;
  int hessians_ = 0;
  int trial_points_ = 0;
  std::vector<double> x_, dx_, trial_x_, correction_;
  std::vector<double> y_, dy_, trial_y_, weights_, stiffness_;
  std::vector<double> upper_, lower_;  ///< The multipliers of y < 1 and of y > -1.
};

}  // namespace worstcase::polish
