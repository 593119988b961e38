// Charts in SVG. Colours are attributes, so that a chart stands alone as a file; within a page the
// style sheet overrides them by class, for the dark theme.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/reports/html.hpp>

namespace worstcase::html {

std::string_view class_of(Tone tone);

struct Tick {
  double value = 0;
  Markup label;
};

/// Maps values to [0, 1].
class Axis {
 public:
  static Axis linear(double lo, double hi);
  /// `lo` and `hi` have the same sign.
  static Axis logarithmic(double lo, double hi);
  /// An axis that holds `values`, which are finite, with a margin. It is logarithmic if it can be,
  /// and then puts at its foot any value that is not positive among others that are.
  static Axis around(std::span<const double> values);

  /// Values off the axis go to its nearer end.
  double fraction(double value) const;
  /// Round values, about `count` of them at most.
  std::vector<Tick> ticks(int count) const;

 private:
  Axis(double lo, double hi, int sign);
  double scaled(double value) const;

  double lo_;
  double hi_;
  int sign_;  ///< Of the values on a logarithmic axis; 0 on a linear one.
  double scaled_lo_;
  double scaled_hi_;
};

/// In CSS pixels. A page holds a chart in two sizes, so that its type is legible on a phone too.
struct Size {
  int width = 0;
  int height = 0;
};

inline constexpr Size wide_chart = {860, 340};
inline constexpr Size narrow_chart = {340, 280};

/// Shows whichever of the two fits the screen.
Markup responsive(const std::string& wide, const std::string& narrow);

/// The attributes that stroke a line of a series; `dashed` tells series apart without colour.
std::string series_stroke(int series, bool dashed);

/// A sample of a series' line, for a legend or a table.
Markup swatch(int series, bool dashed);

/// Axes with their grid and labels, and the marks that are added to them.
class Chart {
 public:
  Chart(Size size, const Axis& x, const Axis& y, std::string_view x_label,
        std::string_view y_label);

  double x(double value) const { return left + x_.fraction(value) * plot_width(); }
  double y(double value) const { return bottom() - y_.fraction(value) * (bottom() - top); }
  double plot_width() const { return size_.width - left - right; }

  void add(std::string_view marks) { marks_ += marks; }

  /// A dashed line across the chart. Its label goes at the left end or the right one.
  void add_level(double value, std::string_view label, Tone tone, bool label_at_left);

  /// `extra_height` makes room under the axes for marks such as a legend.
  std::string svg(std::string_view description, int extra_height = 0) const;

  static constexpr int left = 62;

 private:
  static constexpr int right = 16;
  static constexpr int top = 14;
  double bottom() const { return size_.height - 46; }

  Size size_;
  Axis x_;
  Axis y_;
  std::string marks_;
};

}  // namespace worstcase::html
