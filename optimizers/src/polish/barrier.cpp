#include "polish/barrier.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels.hpp"
#include "members/steps.hpp"

namespace worstcase::polish {
namespace {

/// The part of the way to a bound that a step may go.
constexpr double reach = 0.95;
constexpr double least_mu = 1e-11;
/// mu falls by this factor once the Newton decrement is below it, or after `patience` steps.
constexpr double fall = 0.4;
constexpr int patience = 30;
constexpr int most_corrections = 4;

}  // namespace

Barrier::Barrier(Piece& piece, const Layout& layout, std::span<const double> x, double pull)
    : piece_(piece),
      layout_(layout),
      m_(piece.variables()),
      stride_((m_ + 7) / 8 * 8),
      mu_(pull / piece.outputs()),
      x_(x.begin(), x.end()) {
  for (auto* v : {&dx_, &correction_}) v->resize(stride_);
  for (auto* v : {&y_, &dy_, &trial_y_, &weights_, &stiffness_, &upper_, &lower_}) {
    v->resize(piece.outputs());
  }
  for (auto* v : {&H_, &R_}) v->resize(static_cast<std::size_t>(m_) * stride_);
  trial_x_ = x_;
  for (const Block& block : layout.blocks()) {
    double scale = largest_magnitude(x.subspan(block.first, block.size));
    scale = std::min(scale > 0 ? scale : 1, block.hi / 2 - block.lo / 2);
    metric_.insert(metric_.end(), block.size, scale > 0 ? 1 / (scale * scale) : 1);
  }
  piece.evaluate(x_, y_);
  for (int i = 1; i < piece.outputs(); ++i) {
    upper_[i] = mu_ / (1 - y_[i]);
    lower_[i] = mu_ / (1 + y_[i]);
  }
}

double Barrier::merit(std::span<const double> y) const {
  // A logarithm for each few factors; their product cannot underflow, as each is at least u.
  double sum = 0;
  for (std::size_t first = 1; first < y.size(); first += 16) {
    double product = 1;
    for (std::size_t i = first; i < std::min(first + 16, y.size()); ++i) {
      if (!(std::abs(y[i]) < 1)) return no_value;
      product *= (1 - y[i]) * (1 + y[i]);
    }
    sum += std::log(product);
  }
  return std::isfinite(y[0]) ? y[0] + mu_ * sum : no_value;
}

/// Cholesky's method by rows, H + shift D = R'R.
bool Barrier::factor_shifted(double shift) {
  for (int i = 0; i < m_; ++i) {
    double* const row = &R_[static_cast<std::size_t>(i) * stride_];
    const int first = i / 8 * 8;
    std::copy_n(&H_[static_cast<std::size_t>(i) * stride_ + first], stride_ - first, row + first);
    row[i] += 1e-15 * std::abs(row[i]) + shift * metric_[i];
    kernels::subtract_rows(R_.data(), i, first, stride_);
    algebra_ += 1.0 * (i + 10) * (stride_ - first);
    if (!(row[i] > 0 && row[i] < HUGE_VAL)) return false;
    std::fill(row + first, row + i, 0.0);
    kernels::blend(1 / std::sqrt(row[i]), row + first, 0, row + first, stride_ - first);
  }
  return true;
}

/// Shifts the Hessian until it is definite. The shift doubles as a trust region: it grows after a
/// step that had to be cut short.
bool Barrier::factor() {
  shift_ = std::max(last_length_ < 0.1 ? shift_ * 2 : shift_ / 3, 1e-3 * mu_);
  for (int attempt = 0; attempt < 40; ++attempt, shift_ *= 4) {
    bool definite = false;
    kernels::dispatch([&] { definite = factor_shifted(shift_); });
    if (definite) return true;
  }
  return false;
}

void Barrier::solve(std::vector<double>& v) {
  const auto row_of = [&](int i) { return &R_[static_cast<std::size_t>(i) * stride_]; };
  for (int i = 0; i < m_; ++i) {
    const int first = i / 8 * 8;
    const double known = v[i] / row_of(i)[i];
    kernels::blend(1, &v[first], -known, row_of(i) + first, stride_ - first);
    v[i] = known;
  }
  for (int i = m_ - 1; i >= 0; --i) {
    const int first = i / 8 * 8;
    const double given = std::exchange(v[i], 0.0);
    v[i] = (given - kernels::dot(row_of(i) + first, &v[first], stride_ - first)) / row_of(i)[i];
  }
  algebra_ += (m_ + 200.0) * m_;
}

/// Sets the Newton direction, and returns the slope of the merit function along it.
double Barrier::find_direction() {
  weights_[0] = 1;
  for (int i = 1; i < piece_.outputs(); ++i) weights_[i] = mu_ / (1 + y_[i]) - mu_ / (1 - y_[i]);
  piece_.pull(weights_, dx_);
  correction_ = dx_;
  kernels::dispatch([&] { solve(dx_); });
  piece_.push(dx_, dy_);
  return kernels::dot(correction_.data(), dx_.data(), stride_);
}

/// The ratios curve away from their tangents, which would allow only tiny steps along a bound. So a
/// trial point is drawn back towards the values that the step predicted for them.
bool Barrier::try_step(double length, double slope) {
  const double wanted = merit(y_) + 0.01 * length * slope;
  for (int i = 0; i < m_; ++i) trial_x_[i] = x_[i] + length * dx_[i];
  double last_error = HUGE_VAL;
  for (int correction = 0;; ++correction) {
    if (!layout_.project(trial_x_)) return false;
    piece_.evaluate(trial_x_, trial_y_);
    algebra_ += 100.0 * piece_.size();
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
    kernels::dispatch([&] { solve(correction_); });
    for (int i = 0; i < m_; ++i) trial_x_[i] += correction_[i];
  }
}

void Barrier::update_multipliers(double length) {
  const auto update = [&](double& z, double slack, double change, double new_slack) {
    const double dz = mu_ / slack - z - z * change / slack;
    const double central = mu_ / new_slack;
    z = std::clamp(std::max(z + std::sqrt(length) * dz, z / 20), central / 100, central * 100);
  };
  for (int i = 1; i < piece_.outputs(); ++i) {
    update(upper_[i], 1 - y_[i], -dy_[i], 1 - trial_y_[i]);
    update(lower_[i], 1 + y_[i], dy_[i], 1 + trial_y_[i]);
  }
}

bool Barrier::step() {
  piece_.differentiate();
  weights_[0] = -1;
  for (int i = 1; i < piece_.outputs(); ++i) {
    weights_[i] = upper_[i] - lower_[i];
    stiffness_[i] = upper_[i] / (1 - y_[i]) + lower_[i] / (1 + y_[i]);
  }
  piece_.curvature(weights_, stiffness_, H_.data(), stride_);
  algebra_ += (10.0 * stride_ + 200) * piece_.size();
  if (!factor()) return false;

  double slope = find_direction();
  while (slope < mu_ || ++steps_at_mu_ > patience) {
    if (steps_at_mu_ <= patience) prospect_ = level() + 2 * mu_ * m_;
    if (mu_ < least_mu) return false;
    mu_ *= mu_ * piece_.outputs() < 1e-2 ? fall * fall : fall;
    steps_at_mu_ = 0;
    slope = find_direction();
  }
  if (!(slope < HUGE_VAL)) return false;
  double length = 1;
  for (int i = 1; i < piece_.outputs(); ++i) {
    const double room = dy_[i] > 0 ? 1 - y_[i] : 1 + y_[i];
    if (length * std::abs(dy_[i]) > reach * room) length = reach * room / std::abs(dy_[i]);
  }
  const double longest = length;
  for (; !try_step(length, slope); length /= 2) {
    if (length < 1e-9 * longest) return false;
  }
  last_length_ = length / longest;
  update_multipliers(length);
  x_.swap(trial_x_);
  y_.swap(trial_y_);
  return true;
}

}  // namespace worstcase::polish
