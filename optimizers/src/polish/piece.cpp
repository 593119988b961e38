#include "polish/piece.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels.hpp"

namespace worstcase::polish {
namespace {

using Slopes = Piece::Slopes;

Slopes unary(double first, double second) {
  return {.a = first, .aa = second};
}

Slopes logarithm(double a, double scale) {
  return unary(scale / a, -scale / (a * a));
}

Slopes power(double a, double b, double y) {
  const double first = b * std::pow(a, b - 1);
  const double second = b * (b - 1) * std::pow(a, b - 2);
  if (a <= 0) return unary(first, second);
  const double l = std::log(a);
  return {first, y * l, second, y / a * (1 + b * l), y * l * l};
}

/// For any function of one operand. The step balances the errors of the second difference.
Slopes by_differences(int operation, double a, double y) {
  const double h = 0x1p-13 * (a != 0 ? std::abs(a) : 1);
  const double before = detail::apply_natively(operation, a - h, a - h);
  const double after = detail::apply_natively(operation, a + h, a + h);
  return unary((after - before) / (2 * h), (after - 2 * y + before) / h / h);
}

/// For y = operation(a, b).
Slopes slopes_of(int operation, double a, double b, double y) {
  const double r = a * a + b * b;
  // clang-format off
  switch (operation) {
    case WC_ADD: return {1, 1};
    case WC_SUBTRACT: return {1, -1};
    case WC_MULTIPLY: return {b, a, 0, 1, 0};
    case WC_DIVIDE: return {1 / b, -y / b, 0, -1 / (b * b), 2 * y / (b * b)};
    case WC_POW: return power(a, b, y);
    case WC_ATAN2: return {b / r, -a / r, -2 * a * b / (r * r), (a * a - b * b) / (r * r),
                           2 * a * b / (r * r)};
    case WC_HYPOT: return {a / y, b / y, b * b / (r * y), -a * b / (r * y), a * a / (r * y)};
    case WC_NEGATE: return unary(-1, 0);
    case WC_ABS: return unary(std::copysign(1.0, a), 0);
    case WC_SQUARE: return unary(2 * a, 2);
    case WC_SQRT: return a == 0 ? Slopes{} : unary(0.5 / y, -0.25 / (a * y));
    case WC_CBRT: return unary(y / (3 * a), -2 * y / (9 * a * a));
    case WC_EXP: return unary(y, y);
    case WC_EXPM1: return unary(y + 1, y + 1);
    case WC_LOG: return logarithm(a, 1);
    case WC_LOG1P: return logarithm(1 + a, 1);
    case WC_LOG2: return logarithm(a, std::numbers::log2e);
    case WC_LOG10: return logarithm(a, std::numbers::log10e);
    case WC_SIN: return unary(std::cos(a), -y);
    case WC_COS: return unary(-std::sin(a), -y);
    case WC_TAN: return unary(1 + y * y, 2 * y * (1 + y * y));
    case WC_ASIN: return unary(1 / std::sqrt(1 - a * a), a / std::pow(1 - a * a, 1.5));
    case WC_ACOS: return unary(-1 / std::sqrt(1 - a * a), -a / std::pow(1 - a * a, 1.5));
    case WC_ATAN: return unary(1 / (1 + a * a), -2 * a / ((1 + a * a) * (1 + a * a)));
    case WC_SINH: return unary(std::cosh(a), y);
    case WC_COSH: return unary(std::sinh(a), y);
    case WC_TANH: return unary(1 - y * y, -2 * y * (1 - y * y));
    case WC_COPYSIGN: return unary(std::copysign(1.0, a) * std::copysign(1.0, y), 0);
    case WC_LDEXP: return unary(detail::apply_natively(operation, 1.0, b), 0);
    case WC_NEXTAFTER: return unary(1, 0);
    case WC_FDIM: return a > b ? Slopes{1, -1} : Slopes{};
    case WC_FMOD: case WC_REMAINDER: return {1, (y - a) / b};
    default: return by_differences(operation, a, y);
  }
  // clang-format on
}

constexpr int width = 8;
using kernels::Four;

struct Sweep {
  const Step* steps;
  const Slopes* slopes;
  int first;
  int end;
};

/// Carries `width` directions forward; each step's values of them lie together in `tangents`.
void sweep_tangents(Sweep sweep, double* tangents) {
  Four* const t = reinterpret_cast<Four*>(tangents);
  for (int k = sweep.first; k < sweep.end; ++k) {
    const int a = 2 * sweep.steps[k].a;
    const int b = 2 * sweep.steps[k].b;
    const double by_a = sweep.slopes[k].a;
    const double by_b = sweep.slopes[k].b;
    t[2 * k] = by_a * t[a] + by_b * t[b];
    t[2 * k + 1] = by_a * t[a + 1] + by_b * t[b + 1];
  }
}

/// Carries back the changes of the adjoints along those directions, and leaves zeros behind.
void sweep_adjoints(Sweep sweep, const double* tangents, double* adjoints) {
  const Four* const t = reinterpret_cast<const Four*>(tangents);
  Four* const q = reinterpret_cast<Four*>(adjoints);
  for (int k = sweep.end - 1; k >= sweep.first; --k) {
    const Slopes s = sweep.slopes[k];
    const int a = 2 * sweep.steps[k].a;
    const int b = 2 * sweep.steps[k].b;
#pragma GCC unroll 2
    for (int half = 0; half < 2; ++half) {
      const Four own = q[2 * k + half];
      const Four t_a = t[a + half];
      const Four t_b = t[b + half];
      q[2 * k + half] = Four{};
      q[a + half] += s.a * own + (s.aa * t_a + s.ab * t_b);
      q[b + half] += s.b * own + (s.ab * t_a + s.bb * t_b);
    }
  }
}

}  // namespace

Piece::Piece(const Tape& tape, std::span<const int> outputs) : variables_(tape.variables) {
  const int size = static_cast<int>(tape.steps.size());
  std::vector<char> live(size);
  for (const int output : outputs) live[output] = 1;
  for (int k = size - 1; k >= 0; --k) {
    const Step& step = tape.steps[k];
    if (live[k] != 0 && step.operation >= 0) live[step.a] = live[step.b] = 1;
  }
  std::vector<int> place(size);
  for (const bool operations : {false, true}) {
    first_operation_ = static_cast<int>(steps_.size());
    for (int k = 0; k < size; ++k) {
      const Step& step = tape.steps[k];
      if ((live[k] == 0 && k >= variables_) || (step.operation >= 0) != operations) continue;
      place[k] = static_cast<int>(steps_.size());
      steps_.push_back({step.operation, place[step.a], place[step.b], step.value});
    }
  }
  for (const int output : outputs) outputs_.push_back(place[output]);
  slopes_.resize(steps_.size());
  scratch_.resize(steps_.size());
}

void Piece::evaluate(std::span<const double> x, std::span<double> y) {
  for (int i = 0; i < variables_; ++i) steps_[i].value = x[i];
  for (int k = first_operation_; k < size(); ++k) {
    Step& step = steps_[k];
    const double a = steps_[step.a].value;
    const double b = steps_[step.b].value;
    // The commonest operations, ahead of a call and a jump table.
    if (step.operation == WC_MULTIPLY) {
      step.value = a * b;
    } else if (step.operation == WC_SUBTRACT) {
      step.value = a - b;
    } else {
      step.value =
          step.operation == WC_DIVIDE ? a / b : detail::apply_natively(step.operation, a, b);
    }
  }
  for (int i = 0; i < outputs(); ++i) y[i] = steps_[outputs_[i]].value;
}

void Piece::differentiate() {
  for (int k = first_operation_; k < size(); ++k) {
    const Step& step = steps_[k];
    slopes_[k] = slopes_of(step.operation, steps_[step.a].value, steps_[step.b].value, step.value);
  }
}

void Piece::push(std::span<const double> dx, std::span<double> dy) {
  std::fill(std::copy(dx.begin(), dx.begin() + variables_, scratch_.begin()), scratch_.end(), 0.0);
  for (int k = first_operation_; k < size(); ++k) {
    scratch_[k] = slopes_[k].a * scratch_[steps_[k].a] + slopes_[k].b * scratch_[steps_[k].b];
  }
  for (int i = 0; i < outputs(); ++i) dy[i] = scratch_[outputs_[i]];
}

void Piece::sweep_back(std::span<const double> w) {
  std::fill(scratch_.begin(), scratch_.end(), 0.0);
  for (int i = 0; i < outputs(); ++i) scratch_[outputs_[i]] += w[i];
  for (int k = size() - 1; k >= first_operation_; --k) {
    const double adjoint = scratch_[k];
    scratch_[steps_[k].a] += slopes_[k].a * adjoint;
    scratch_[steps_[k].b] += slopes_[k].b * adjoint;
  }
}

void Piece::pull(std::span<const double> w, std::span<double> g) {
  sweep_back(w);
  std::copy_n(scratch_.begin(), variables_, g.begin());
}

// Forward over reverse differentiation (Griewank and Walther, Evaluating Derivatives, chapter 5).
// Seeding the reverse sweep with d times the outputs' tangents adds J' diag(d) J at no further
// cost.
void Piece::curvature(std::span<const double> w, std::span<const double> d, double* H, int stride) {
  sweep_back(w);
  weighted_ = slopes_;
  for (int k = first_operation_; k < size(); ++k) {
    weighted_[k].aa *= scratch_[k];
    weighted_[k].ab *= scratch_[k];
    weighted_[k].bb *= scratch_[k];
  }
  const std::size_t count = steps_.size() * width;
  lanes_.resize(2 * count);
  double* const tangents = lanes_.data();
  double* const adjoints = tangents + count;
  const Sweep sweep{steps_.data(), weighted_.data(), first_operation_, size()};
  for (int first = 0; first < variables_; first += width) {
    const int used = std::min(width, variables_ - first);
    std::fill_n(tangents, first_operation_ * width, 0.0);
    std::fill_n(adjoints, first_operation_ * width, 0.0);
    for (int lane = 0; lane < used; ++lane) tangents[(first + lane) * width + lane] = 1;
    kernels::dispatch([&] {
      sweep_tangents(sweep, tangents);
      for (int i = 0; i < outputs(); ++i) {
        kernels::blend(1, adjoints + outputs_[i] * width, d[i], tangents + outputs_[i] * width,
                       width);
      }
      sweep_adjoints(sweep, tangents, adjoints);
    });
    for (int i = 0; i < variables_; ++i) {
      std::copy_n(adjoints + i * width, used, H + static_cast<std::ptrdiff_t>(i) * stride + first);
    }
  }
}

std::vector<double> influences(const Tape& tape) {
  std::vector<double> adjoints(tape.steps.size());
  adjoints[tape.result] = 1;
  for (int k = tape.result; k >= 0; --k) {
    const Step& step = tape.steps[k];
    if (step.operation < 0 || adjoints[k] == 0) continue;
    const Slopes slopes =
        slopes_of(step.operation, tape.steps[step.a].value, tape.steps[step.b].value, step.value);
    adjoints[step.a] += slopes.a * adjoints[k];
    adjoints[step.b] += slopes.b * adjoints[k];
  }
  return adjoints;
}

}  // namespace worstcase::polish
