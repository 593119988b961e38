#include "polish/barrier.hpp"

#include <algorithm>
#include <cmath>

#include "kernels.hpp"
#include "members/steps.hpp"

namespace worstcase::polish {
namespace {

/// The diagonal by which the Hessian is shifted: 1 / size^2 for each input, so that a change of
/// units does not change the steps.
std::vector<double> scaling(const Layout& layout, std::span<const double> x) {
  std::vector<double> D;
  for (const Block& block : layout.blocks()) {
    double scale = largest_magnitude(x.subspan(block.first, block.size));
    scale = std::min(scale > 0 ? scale : 1, block.hi / 2 - block.lo / 2);
    D.insert(D.end(), block.size, scale > 0 ? 1 / (scale * scale) : 1);
  }
  return D;
}

}  // namespace

Barrier::Barrier(Piece& piece, const Layout& layout, std::span<const double> x, double weight)
    : piece_(piece),
      layout_(layout),
      m_(piece.variables()),
      system_(scaling(layout, x)),
      mu_(weight / piece.outputs()),
      x_(x.begin(), x.end()),
      trial_x_(x_) {
  for (auto* v : {&dx_, &correction_}) v->resize(system_.stride());
  for (auto* v : {&y_, &dy_, &trial_y_, &weights_, &stiffness_, &upper_, &lower_}) {
    v->resize(piece.outputs());
  }
  piece.evaluate(x_, y_);
  for (int i = 1; i < piece.outputs(); ++i) {
    upper_[i] = mu_ / (1 - y_[i]);
    lower_[i] = mu_ / (1 + y_[i]);
  }
}

bool Barrier::step() {
  form_hessian();
  if (!regularize()) return false;
  const std::optional<double> slope = lower_mu_while_centred();
  if (!slope) return false;
  const std::optional<double> length = search_line(*slope);
  if (!length) return false;
  update_multipliers(*length);
  x_.swap(trial_x_);
  y_.swap(trial_y_);
  return true;
}

/// The negated Hessian of the Lagrangian, with the multipliers of the bounds eliminated.
void Barrier::form_hessian() {
  piece_.differentiate();
  weights_[0] = -1;
  for (int i = 1; i < piece_.outputs(); ++i) {
    weights_[i] = upper_[i] - lower_[i];
    stiffness_[i] = upper_[i] / (1 - y_[i]) + lower_[i] / (1 + y_[i]);
  }
  piece_.curvature(weights_, stiffness_, system_.hessian(), system_.stride());
  ++hessians_;
}

/// Shifts the Hessian until it is definite, and factors it. The shift doubles as a trust region: it
/// grows after a step that the line search had to cut short, and otherwise shrinks.
bool Barrier::regularize() {
  constexpr double cut_short = 0.1;
  constexpr double growth = 2;
  constexpr double shrinkage = 3;
  // It vanishes with mu, so that the last steps are Newton's.
  constexpr double least_shift_per_mu = 1e-3;
  // The attempts span 24 orders of magnitude. A Hessian that needs more is not finite.
  constexpr double growth_if_indefinite = 4;
  constexpr int most_attempts = 40;

  shift_ = last_length_ < cut_short ? shift_ * growth : shift_ / shrinkage;
  shift_ = std::max(shift_, least_shift_per_mu * mu_);
  for (int attempt = 0; attempt < most_attempts; ++attempt, shift_ *= growth_if_indefinite) {
    if (system_.factor(shift_)) return true;
  }
  return false;
}

/// Sets the Newton direction, and returns the slope of the merit function along it, which is the
/// square of the Newton decrement.
double Barrier::find_direction() {
  weights_[0] = 1;
  for (int i = 1; i < piece_.outputs(); ++i) weights_[i] = mu_ / (1 + y_[i]) - mu_ / (1 - y_[i]);
  piece_.pull(weights_, dx_);
  correction_ = dx_;  // The gradient, in space that is free until the line search.
  system_.solve(dx_);
  piece_.push(dx_, dy_);
  return kernels::dot(correction_.data(), dx_.data(), system_.stride());
}

/// Lowers mu until a step has more than mu to gain. Returns the slope of that step, or nothing if
/// the solve is over.
std::optional<double> Barrier::lower_mu_while_centred() {
  // The slacks of active bounds are about mu, and must stay well above their rounding errors.
  constexpr double least_mu = 1e-11;
  // mu also falls after this many steps, since a solve that creeps may never be centred.
  constexpr int patience = 30;
  // It falls twice as fast once the barrier's total weight is so slight that the path is straight.
  constexpr double fall = 0.4;
  constexpr double slight_weight = 1e-2;

  double slope = find_direction();
  while (slope < mu_ || ++steps_at_mu_ > patience) {
    // On the central path each active bound withholds mu, and about m are active: allow twice that.
    if (steps_at_mu_ <= patience) upper_estimate_ = level() + 2 * mu_ * m_;
    if (mu_ < least_mu) return std::nullopt;
    mu_ *= mu_ * piece_.outputs() < slight_weight ? fall * fall : fall;
    steps_at_mu_ = 0;
    slope = find_direction();
  }
  if (!(slope < HUGE_VAL)) return std::nullopt;
  return slope;
}

/// Backtracks from the longest step that the linearized bounds allow. Returns the length that was
/// accepted, whose point is the trial point, or nothing if the solve is stuck.
std::optional<double> Barrier::search_line(double slope) {
  // The fraction-to-the-boundary rule: the part of the way to a bound that a step may go.
  constexpr double reach = 0.95;
  // After thirty halvings, the fault is in the direction.
  constexpr double least_part = 1e-9;

  double longest = 1;
  for (int i = 1; i < piece_.outputs(); ++i) {
    const double room = dy_[i] > 0 ? 1 - y_[i] : 1 + y_[i];
    if (longest * std::abs(dy_[i]) > reach * room) longest = reach * room / std::abs(dy_[i]);
  }
  double length = longest;
  for (; !try_step(length, slope); length /= 2) {
    if (length < least_part * longest) return std::nullopt;
  }
  last_length_ = length / longest;
  return length;
}

/// The ratios curve away from their tangents, which would allow only tiny steps along a bound. So a
/// trial point is drawn back towards the values that the step predicted for them.
bool Barrier::try_step(double length, double slope) {
  // Armijo's condition: a step must gain this part of what its slope promises.
  constexpr double sufficient_gain = 0.01;
  // Corrections converge only linearly, so a shorter step is soon the cheaper cure.
  constexpr int most_corrections = 4;

  const double wanted = merit(y_) + sufficient_gain * length * slope;
  for (int i = 0; i < m_; ++i) trial_x_[i] = x_[i] + length * dx_[i];
  double last_error = HUGE_VAL;
  for (int correction = 0;; ++correction) {
    if (!layout_.project(trial_x_)) return false;
    piece_.evaluate(trial_x_, trial_y_);
    ++trial_points_;
    if (merit(trial_y_) >= wanted) return true;
    double error = 0;
    weights_[0] = 0;
    for (int i = 1; i < piece_.outputs(); ++i) {
      const double miss = y_[i] + length * dy_[i] - trial_y_[i];
      weights_[i] = stiffness_[i] * miss;
      error += weights_[i] * miss;
    }
    if (correction == most_corrections || !(error < last_error)) return false;
    last_error = error;
    piece_.pull(weights_, correction_);
    system_.solve(correction_);
    for (int i = 0; i < m_; ++i) trial_x_[i] += correction_[i];
  }
}

double Barrier::merit(std::span<const double> y) const {
  // The product of this many cannot underflow, as each is at least u.
  constexpr std::size_t factors_per_logarithm = 16;
  double sum = 0;
  for (std::size_t first = 1; first < y.size(); first += factors_per_logarithm) {
    double product = 1;
    for (std::size_t i = first; i < std::min(first + factors_per_logarithm, y.size()); ++i) {
      if (!(std::abs(y[i]) < 1)) return no_value;
      product *= (1 - y[i]) * (1 + y[i]);
    }
    sum += std::log(product);
  }
  return std::isfinite(y[0]) ? y[0] + mu_ * sum : no_value;
}

void Barrier::update_multipliers(double length) {
  // A multiplier stays positive, and within a factor of its value on the central path, so that the
  // Hessian stays near that of the merit function.
  constexpr double most_fall = 20;
  constexpr double most_off_centre = 100;
  const auto update = [&](double& z, double slack, double change, double new_slack) {
    const double dz = mu_ / slack - z - z * change / slack;
    const double central = mu_ / new_slack;
    z = std::max(z + std::sqrt(length) * dz, z / most_fall);
    z = std::clamp(z, central / most_off_centre, central * most_off_centre);
  };
  for (int i = 1; i < piece_.outputs(); ++i) {
    update(upper_[i], 1 - y_[i], -dy_[i], 1 - trial_y_[i]);
    update(lower_[i], 1 + y_[i], dy_[i], 1 + trial_y_[i]);
  }
}

double Barrier::algebra() const {
  // What an operation of the piece costs in multiply-adds: in a sweep that carries one number, and
  // for each column in the sweeps of a Hessian, which has two of the first kind as well.
  constexpr double scalar_sweep = 100;
  constexpr double hessian_column = 10;
  const double hessian = hessian_column * system_.stride() + 2 * scalar_sweep;
  return system_.algebra() + (hessians_ * hessian + trial_points_ * scalar_sweep) * piece_.size();
}

}  // namespace worstcase::polish
