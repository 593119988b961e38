#include "html/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <worstcase/reports/text.hpp>

#include "html/chart.hpp"

namespace worstcase::html {
namespace {

constexpr std::size_t most_rows = 40;

/// Numbers the optimizers in the order of the stages, and then of their first success.
class Series {
 public:
  explicit Series(const Search& search) {
    for (const Stage& stage : search.stages) add(stage.optimizer);
    for (const Improvement& rise : search.history) add(rise.optimizer);
  }

  int of(const std::string& optimizer) const {
    return static_cast<int>(std::find(names_.begin(), names_.end(), optimizer) - names_.begin());
  }
  const std::vector<std::string>& names() const { return names_; }

 private:
  void add(const std::string& optimizer) {
    const bool known = of(optimizer) < std::ssize(names_);
    if (!known && names_.size() < most_rows) names_.push_back(optimizer);
  }

  std::vector<std::string> names_;
};

std::optional<double> if_finite(std::optional<double> value) {
  return value && std::isfinite(*value) ? value : std::nullopt;
}

/// The last rise in each column of pixels.
std::vector<Improvement> visible_rises(const std::vector<Improvement>& history,
                                       const Chart& chart) {
  std::vector<Improvement> rises;
  double column = -1;
  for (const Improvement& rise : history) {
    if (!std::isfinite(rise.value)) continue;
    const double next = std::floor(chart.x(static_cast<double>(rise.evaluations)));
    if (next <= column) rises.pop_back();
    rises.push_back(rise);
    column = std::max(column, next);
  }
  return rises;
}

/// A step for each rise: up to its value, and on to the next rise.
void add_steps(Chart& chart, const Search& search, const Series& series) {
  const std::vector<Improvement> rises = visible_rises(search.history, chart);
  for (std::size_t i = 0; i < rises.size(); ++i) {
    const Improvement& rise = rises[i];
    const std::int64_t end = i + 1 < rises.size() ? rises[i + 1].evaluations : search.evaluations;
    chart.add(fmt::format(
        R"(<path d="M{:.1f} {:.1f}V{:.1f}H{:.1f}" fill="none" stroke-width="2.5" )"
        R"(stroke-linecap="square" {}><title>{} at evaluation {}, by {}</title></path>)",
        chart.x(static_cast<double>(rise.evaluations)), chart.y(rises[i > 0 ? i - 1 : 0].value),
        chart.y(rise.value), chart.x(static_cast<double>(std::max(end, rise.evaluations))),
        series_stroke(series.of(rise.optimizer), false), rise.value, rise.evaluations,
        escape(clipped(rise.optimizer, 30))));
  }
}

std::string history_chart(const Report& report, const Series& series, Size size) {
  const Search& search = report.search;
  const std::optional<double> threshold = if_finite(report.target.fails_above);
  const std::optional<double> random_level = if_finite(search.random_level);
  std::vector<double> values;
  double evaluations = std::max(10.0, static_cast<double>(search.evaluations));
  for (const Improvement& rise : search.history) {
    if (std::isfinite(rise.value)) values.push_back(rise.value);
    evaluations = std::max(evaluations, static_cast<double>(rise.evaluations));
  }
  if (threshold) values.push_back(*threshold);
  if (random_level) values.push_back(*random_level);
  Chart chart(size, Axis::logarithmic(1, evaluations), Axis::around(values), "evaluations",
              clipped(report.target.objective, 30));
  add_steps(chart, search, series);
  if (threshold) chart.add_level(*threshold, "threshold " + brief(*threshold), Tone::bad, true);
  if (random_level) {
    const bool roomy = size.width == wide_chart.width && search.random_evaluations > 0;
    const std::string label =
        roomy ? fmt::format("best of {} random inputs", grouped(search.random_evaluations))
              : "random";
    chart.add_level(*random_level, label, Tone::neutral, false);
  }
  return chart.svg("The best value against the number of evaluations");
}

Markup stage_table(const Search& search, const Series& series) {
  const auto name = [&](const std::string& optimizer) {
    return element("span", "series", swatch(series.of(optimizer), false) + clipped(optimizer, 30));
  };
  std::vector<std::vector<Markup>> rows;
  std::vector<std::string> unlisted = series.names();
  for (const Stage& stage : search.stages) {
    if (rows.size() == most_rows) break;
    rows.push_back({name(stage.optimizer), stage.value == -HUGE_VAL ? "none" : brief(stage.value),
                    grouped(stage.evaluations)});
    std::erase(unlisted, stage.optimizer);
  }
  for (const std::string& optimizer : unlisted) rows.push_back({name(optimizer), "", ""});
  return table(std::vector<std::string>{"Optimizer", ">Best", ">Evaluations"}, rows);
}

}  // namespace

Markup search_history(const Report& report) {
  const Search& search = report.search;
  if (search.stop == Stop::evaluated) return {};
  const Series series(search);
  Markup content;
  if (std::any_of(search.history.begin(), search.history.end(),
                  [](const Improvement& rise) { return std::isfinite(rise.value); })) {
    content = responsive(history_chart(report, series, wide_chart),
                         history_chart(report, series, narrow_chart));
  }
  return series.names().empty() ? content : content + stage_table(search, series);
}

}  // namespace worstcase::html
