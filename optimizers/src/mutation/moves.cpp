#include "mutation/moves.hpp"

#include <algorithm>
#include <cmath>

#include "members/steps.hpp"

namespace worstcase {
namespace {

double least_step(const Mutant& x) {
  return resolution(x.block, x.layout.precision(), x.entry());
}

double& other_entry(const Mutant& x) {
  const int next = x.variable + (x.random.chance(0.5) ? 1 : -1) - x.block.first;
  const bool neighbour = x.random.chance(0.3) && next >= 0 && next < x.block.size;
  return x.at(x.block.first + (neighbour ? next : x.random.below(x.block.size)));
}

/// A power of two: mostly near 1, and at times as far off as the limits allow.
double draw_power(const Mutant& x) {
  const int span = std::min(x.range.greatest_exponent() - x.range.least_exponent() + 1, 1000);
  const int reaches[] = {1, 3, 10, span / 8, span / 2};
  const int exponent = 1 + x.random.below(std::min(reaches[x.random.below(5)], span));
  return std::ldexp(1.0, x.random.chance(0.5) ? exponent : -exponent);
}

/// A power of two, which changes no rounding error, or a factor near 1.
double draw_factor(const Mutant& x) {
  return x.random.chance(0.5) ? draw_power(x) : 1 + x.step * x.random.normal();
}

template <class Change>
void change_block(const Mutant& x, Change change) {
  for (int i = x.block.first; i < x.block.first + x.block.size; ++i) change(x.at(i));
}

void step_ulps(const Mutant& x) {
  const int count = 1 + x.random.below(1 << x.random.below(8));
  x.entry() += x.random.sign() * count * least_step(x);
}

void nudge_by(const Mutant& x, double size) {
  const double length = std::max(x.step * size * x.random.uniform(0.5, 2), least_step(x));
  x.entry() += x.random.sign() * length;
}

void nudge_relative(const Mutant& x) {
  nudge_by(x, x.entry() != 0 ? std::abs(x.entry()) : x.size);
}

void nudge_absolute(const Mutant& x) {
  nudge_by(x, x.range.narrow() ? x.range.unit() : x.size);
}

void change_exponent(const Mutant& x) {
  if (x.entry() == 0) x.entry() = x.size * x.random.sign();
  x.entry() *= draw_power(x);
}

void flip_sign(const Mutant& x) {
  x.entry() = x.entry() != 0 ? -x.entry() : x.size * x.random.sign();
}

void set_zero(const Mutant& x) {
  (x.entry() != 0 ? x.entry() : other_entry(x)) = 0;
}

void set_small_integer(const Mutant& x) {
  x.entry() =
      x.random.chance(0.7) ? x.random.below(7) - 3 : std::round(x.entry()) + x.random.sign();
}

void shorten(const Mutant& x) {
  const double size = x.random.chance(0.5) && std::isnormal(x.entry()) ? x.entry() : x.size;
  const int shift = x.random.below(1 + x.random.below(x.digits / 2)) - std::ilogb(size);
  x.entry() = std::ldexp(std::round(std::ldexp(x.entry(), shift)), -shift);
}

void redraw(const Mutant& x) {
  if (x.range.narrow() || x.random.chance(0.3)) {
    x.range.draw(x.random, &x.entry(), 1);
  } else {
    x.entry() = x.range.fold(x.size * x.random.uniform(-1, 1));
  }
}

void set_end(const Mutant& x) {
  const double ends[] = {x.block.lo, x.block.hi, x.block.smallest * x.random.sign(),
                         std::copysign(x.size, x.entry())};
  x.entry() = ends[x.random.below(std::size(ends))];
}

/// Makes a tie in magnitude with another entry, or a near one.
void copy_entry(const Mutant& x) {
  const double copy = other_entry(x);
  x.entry() = std::copysign(copy, x.random.chance(0.6) ? x.entry() : x.random.sign());
  if (x.random.chance(0.6)) return;
  const int order = x.random.below(x.digits);
  x.entry() *= 1 + std::ldexp(x.random.normal(), -order);
}

void swap_entries(const Mutant& x) {
  std::swap(x.entry(), other_entry(x));
}

/// Changes the distance to another entry by a power of two.
void approach_entry(const Mutant& x) {
  const double goal = other_entry(x);
  x.entry() = goal + (x.entry() - goal) * draw_power(x);
}

void scale_block(const Mutant& x) {
  const double factor = draw_factor(x);
  change_block(x, [&](double& entry) { entry *= factor; });
}

void shake_relative(const Mutant& x) {
  change_block(x, [&](double& entry) { entry *= 1 + x.step * x.random.uniform(-1, 1); });
}

void shake_absolute(const Mutant& x) {
  const double length = x.step * (x.range.narrow() ? x.range.unit() : x.size) / 2;
  change_block(x, [&](double& entry) { entry += length * x.random.uniform(-1, 1); });
}

/// Scales the entries below some size, which deepens or flattens a grading.
void scale_small_entries(const Mutant& x) {
  const double limit = std::abs(x.entry());
  const double factor = draw_factor(x);
  change_block(x, [&](double& entry) { entry *= std::abs(entry) <= limit ? factor : 1; });
}

/// Goes on along the way from an ancestor, as in Hooke and Jeeves's pattern move.
void extrapolate(const Mutant& x) {
  const int exponent = x.random.below(5) - 3;
  const double t = std::ldexp(x.random.uniform(1, 2), exponent);
  for (int i = 0; i < x.layout.size(); ++i) x.at(i) += t * (x.at(i) - x.ancestor[i]);
}

void extrapolate_ratios(const Mutant& x) {
  for (int i = 0; i < x.layout.size(); ++i) {
    if (x.ancestor[i] != 0) x.at(i) *= std::abs(x.at(i) / x.ancestor[i]);
  }
}

/// Two different rows of a matrix, or two columns.
class Lines {
 public:
  explicit Lines(const Mutant& x) : x_(x), rows_(x.random.chance(0.5)) {
    const int count = rows_ ? x.block.rows : x.block.cols;
    first_ = x.random.below(count);
    second_ = (first_ + 1 + x.random.below(count - 1)) % count;
  }

  /// Calls change(a, b) on the entries of the two lines in turn. Structural zeros stay zero.
  template <class Change>
  void change(Change change) const {
    for (int k = 0; k < (rows_ ? x_.block.cols : x_.block.rows); ++k) {
      for (int part = 0; part < x_.block.parts(); ++part) {
        const int a = variable(first_, k, part);
        const int b = variable(second_, k, part);
        double zeros[2] = {};
        change(a < 0 ? zeros[0] : x_.at(a), b < 0 ? zeros[1] : x_.at(b));
      }
    }
  }

  /// Turns to the columns with the same numbers, or the rows. The matrix must be square.
  void transpose() { rows_ = !rows_; }

 private:
  int variable(int line, int k, int part) const {
    return x_.layout.variable(x_.block, rows_ ? line : k, rows_ ? k : line, part);
  }

  const Mutant& x_;
  bool rows_;
  int first_;
  int second_;
};

/// Scales a row or a column, and at times its counterpart too, as a similarity or a congruence.
void scale_line(const Mutant& x) {
  Lines lines(x);
  const double factor = draw_factor(x);
  lines.change([&](double& a, double&) { a *= factor; });
  if (x.block.rows != x.block.cols || x.random.chance(0.7)) return;
  const double other = x.random.chance(0.5) ? factor : 1 / factor;
  lines.transpose();
  lines.change([&](double& a, double&) { a *= other; });
}

/// Brings a line close to a multiple of another, or changes the part of it that is not one.
void make_dependent(const Mutant& x) {
  const Lines lines(x);
  double product = 0;
  double squares = 0;
  lines.change([&](double& a, double& b) {
    product += a * b;
    squares += b * b;
  });
  const bool project = x.random.chance(0.7) && std::isfinite(product / squares);
  const double multiple = project ? product / squares : x.random.sign();
  const double rest = draw_power(x);
  lines.change([&](double& a, double& b) { a = multiple * b + (a - multiple * b) * rest; });
}

void add_line(const Mutant& x) {
  const double multiple = x.random.chance(0.2) ? x.random.sign() : x.step * x.random.normal();
  Lines(x).change([&](double& a, double& b) { a += multiple * b; });
}

void rotate_lines(const Mutant& x) {
  const double t = x.step * x.random.normal();
  const double c = (1 - t * t) / (1 + t * t);
  const double s = 2 * t / (1 + t * t);
  Lines(x).change([&](double& a, double& b) {
    const double rotated = c * a + s * b;
    b = c * b - s * a;
    a = rotated;
  });
}

void swap_lines(const Mutant& x) {
  Lines(x).change([](double& a, double& b) { std::swap(a, b); });
}

void shift_diagonal(const Mutant& x) {
  const double shift = x.step * x.size * x.random.normal();
  for (int k = 0; k < std::min(x.block.rows, x.block.cols); ++k) {
    const int variable = x.layout.variable(x.block, k, k);
    if (variable >= 0) x.at(variable) += shift;
  }
}

constexpr Move table[] = {
    {step_ulps, 1},
    {nudge_relative, 3, true},
    {nudge_absolute, 3, true},
    {change_exponent, 2},
    {flip_sign, 1},
    {set_zero, 1},
    {set_small_integer, 1},
    {shorten, 0.5},
    {redraw, 1},
    {set_end, 0.5},
    {copy_entry, 2},
    {swap_entries, 0.5},
    {approach_entry, 1},
    {scale_block, 1},
    {shake_relative, 1, true},
    {shake_absolute, 1, true},
    {scale_small_entries, 1},
    {extrapolate, 2},
    {extrapolate_ratios, 0.5},
    {scale_line, 2, true, true},
    {make_dependent, 1, false, true},
    {add_line, 1, true, true},
    {rotate_lines, 1, true, true},
    {swap_lines, 0.3, false, true},
    {shift_diagonal, 0.3, true, true},
};

}  // namespace

std::span<const Move> moves() {
  return table;
}

}  // namespace worstcase
