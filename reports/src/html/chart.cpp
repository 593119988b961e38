#include "html/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace worstcase::html {
namespace {

constexpr double largest_double = std::numeric_limits<double>::max();

/// Okabe and Ito's colours, which the colour-blind can tell apart, and then others.
constexpr std::string_view colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                                        "#56b4e9", "#7048c4", "#8c6d31", "#7a9a01", "#555555"};
constexpr std::string_view dashes[] = {"none", "7 3", "2 3", "9 3 2 3", "13 4", "4 4", "5 2 1 2"};

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

/// A number to `digits` digits, with a raised exponent if it is far from 1.
Markup tick_label(double value, int digits) {
  const char* sign = value < 0 ? "−" : "";
  const double magnitude = std::abs(value);
  if (magnitude == 0 || (magnitude > 0.0099 && magnitude < 9999)) {
    return fmt::format("{}{:.{}g}", sign, magnitude, std::max(digits, 4));
  }
  const std::string text = fmt::format("{:.{}e}", magnitude, digits - 1);
  const int exponent = std::stoi(text.substr(text.find('e') + 1));
  std::string factor = text.substr(0, text.find('e'));
  if (digits > 1) factor.erase(factor.find_last_not_of('0') + 1);
  if (factor.ends_with('.')) factor.pop_back();
  return Markup::trusted(fmt::format(R"({}{}10<tspan dy="-5" font-size="9">{}{}</tspan>)", sign,
                                     factor == "1" ? "" : factor + "·", exponent < 0 ? "−" : "",
                                     std::abs(exponent)));
}

std::vector<Tick> even_ticks(double lo, double hi, int count) {
  const double step = round_step(hi / count - lo / count);
  if (!std::isnormal(step)) return {{hi, tick_label(hi, 2)}};
  const double size = std::max(std::abs(lo), std::abs(hi));
  const int digits = 1 + static_cast<int>(std::ceil(std::log10(size / step)));
  std::vector<Tick> ticks;
  for (int i = 0; i <= count; ++i) {
    const double value = (std::ceil(lo / step) + i) * step;
    if (value - hi <= 1e-9 * step) ticks.push_back({value, tick_label(value, std::max(digits, 1))});
  }
  return ticks;
}

std::vector<Tick> decade_ticks(double smallest, double largest, int sign, int count) {
  const double decades = std::log10(largest) - std::log10(smallest);
  const int stride = static_cast<int>(round_step(std::max(1.0, decades / count)));
  const int first = static_cast<int>(std::floor(std::log10(smallest) / stride)) * stride;
  std::vector<Tick> ticks;
  for (int exponent = first; exponent <= std::log10(largest); exponent += stride) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double value = factor * std::pow(10.0, exponent);
      const bool wanted = factor == 1 || decades < std::max(2.0, count / 3.0);
      if (wanted && value >= smallest && value <= largest) {
        ticks.push_back({sign * value, tick_label(sign * value, 1)});
      }
    }
  }
  return ticks;
}

}  // namespace

Axis::Axis(double lo, double hi, int sign)
    : lo_(lo), hi_(hi), sign_(sign), scaled_lo_(scaled(lo)), scaled_hi_(scaled(hi)) {}

Axis Axis::linear(double lo, double hi) {
  return {lo, hi, 0};
}

Axis Axis::logarithmic(double lo, double hi) {
  return {lo, hi, hi > 0 ? 1 : -1};
}

Axis Axis::around(std::span<const double> values) {
  const double most = values.empty() ? 0 : *std::max_element(values.begin(), values.end());
  double least = most;
  for (const double value : values) {
    if (value > 0 || most <= 0) least = std::min(least, value);
  }
  if (most == 0) return least == 0 ? linear(-1, 1) : linear(least, -least / 10);
  const double decades = std::abs(std::log10(std::abs(most)) - std::log10(std::abs(least)));
  const double margin = std::pow(10.0, std::max(0.08 * decades, 0.02));
  const double smallest = std::max(std::min(std::abs(least), std::abs(most)) / margin,
                                   std::numeric_limits<double>::denorm_min());
  const double largest =
      std::min(std::max(std::abs(least), std::abs(most)) * margin, largest_double);
  return most > 0 ? logarithmic(smallest, largest) : logarithmic(-largest, -smallest);
}

// Halving keeps the difference of the two ends finite.
double Axis::scaled(double value) const {
  return sign_ == 0 ? value / 2 : sign_ * std::log(sign_ * value);
}

double Axis::fraction(double value) const {
  if (!(value > lo_)) return 0;
  if (value >= hi_) return 1;
  return (scaled(value) - scaled_lo_) / (scaled_hi_ - scaled_lo_);
}

std::vector<Tick> Axis::ticks(int count) const {
  const double smallest = std::min(std::abs(lo_), std::abs(hi_));
  const double largest = std::max(std::abs(lo_), std::abs(hi_));
  if (sign_ != 0 && largest >= 9 * smallest) return decade_ticks(smallest, largest, sign_, count);
  std::vector<Tick> ticks = even_ticks(lo_, hi_, count);
  // A profile is read from its start at 1, which a step of 2 would pass over.
  if (lo_ == 1 && ticks.front().value >= 2) ticks.insert(ticks.begin(), {1, "1"});
  return ticks;
}

Markup responsive(const std::string& wide, const std::string& narrow) {
  return element("div", "chart wide", Markup::trusted(wide)) +
         element("div", "chart narrow", Markup::trusted(narrow));
}

std::string series_stroke(int series, bool dashed) {
  const std::size_t colour = series % std::size(colours);
  return fmt::format(R"(class="series{}" stroke="{}" stroke-dasharray="{}")", colour,
                     colours[colour], dashes[dashed ? series % std::size(dashes) : 0]);
}

Markup swatch(int series, bool dashed) {
  return Markup::trusted(
      fmt::format(R"(<svg class="swatch" width="26" height="10" aria-hidden="true">)"
                  R"(<path d="M0 5H26" stroke-width="3" {}/></svg>)",
                  series_stroke(series, dashed)));
}

Chart::Chart(Size size, const Axis& x, const Axis& y, std::string_view x_label,
             std::string_view y_label)
    : size_(size), x_(x), y_(y) {
  std::string grid;
  for (const Tick& tick : x.ticks(std::max(5, size.width / 80))) {
    grid += fmt::format("M{:.1f} {}V{}", this->x(tick.value), top, bottom());
    marks_ += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)",
                          this->x(tick.value), bottom() + 19, tick.label.source());
  }
  for (const Tick& tick : y.ticks(7)) {
    grid += fmt::format("M{} {:.1f}h{}", left, this->y(tick.value), plot_width());
    marks_ += fmt::format(R"(<text x="{}" y="{:.1f}" text-anchor="end">{}</text>)", left - 6,
                          this->y(tick.value) + 4, tick.label.source());
  }
  marks_ += fmt::format(R"svg(
<path class="grid" d="{}" stroke="#e4e4e4" fill="none"/>
<path class="axis" d="M{} {}V{}h{}" stroke="#444" fill="none"/>
<text x="{}" y="{}" text-anchor="middle" font-size="13">{}</text>
<text transform="translate(13 {}) rotate(-90)" text-anchor="middle" font-size="13">{}</text>
)svg",
                        grid, left, top, bottom(), plot_width(), left + plot_width() / 2,
                        size.height - 6, escape(x_label), (top + bottom()) / 2, escape(y_label));
}

void Chart::add_level(double value, std::string_view label, Tone tone, bool label_at_left) {
  marks_ += fmt::format(
      R"(<g class="level {}"><path d="M{} {:.1f}h{}" stroke="#777" stroke-dasharray="5 4"/>)"
      R"(<text x="{}" y="{:.1f}" text-anchor="{}">{}</text></g>)",
      class_of(tone), left, y(value), plot_width(), label_at_left ? left + 6 : size_.width - right,
      y(value) + (label_at_left ? -6 : 15), label_at_left ? "start" : "end", escape(label));
}

std::string Chart::svg(std::string_view description, int extra_height) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(role="img" aria-label="{2}" font-family="Helvetica, Arial, sans-serif" font-size="12" )"
      R"(fill="#222"><rect class="paper" width="100%" height="100%" fill="#fff"/>)"
      "\n{3}</svg>\n",
      size_.width, size_.height + extra_height, escape(description), marks_);
}

Markup trend(std::span<const TrendPoint> points, std::optional<double> threshold) {
  constexpr std::size_t most_points = 60;
  if (points.size() > most_points) points = points.last(most_points);
  const auto drawable = [](std::optional<double> value) { return value && std::isfinite(*value); };
  std::vector<double> values;
  for (const TrendPoint& point : points) {
    if (drawable(point.value)) values.push_back(*point.value);
  }
  if (drawable(threshold)) values.push_back(*threshold);
  const Axis axis = Axis::around(values);
  const auto height = [&](std::optional<double> value) {
    return drawable(value) ? 34 - 28 * axis.fraction(*value) : 4;
  };
  const double spacing = std::min(20.0, 170.0 / static_cast<double>(points.size()));
  std::string line;
  std::string dots;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double x = 175 - spacing * static_cast<double>(points.size() - 1 - i);
    const double y = height(points[i].value);
    if (drawable(points[i].value)) line += fmt::format("{:.1f},{:.1f} ", x, y);
    dots +=
        fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="{}">)"
                    "<title>{}</title></circle>",
                    class_of(points[i].tone), x, y, spacing < 7 ? 1.8 : 3, escape(points[i].label));
  }
  const std::string level =
      drawable(threshold) ? fmt::format(R"(<path d="M0 {:.1f}H180"/>)", height(threshold)) : "";
  return Markup::trusted(
      fmt::format(R"(<svg class="trend" width="180" height="38" role="img" aria-label="Trend">)"
                  R"({}<polyline points="{}"/>{}</svg>)",
                  level, line, dots));
}

}  // namespace worstcase::html
