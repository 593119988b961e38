// A profile as text, as a figure and as a page.
#include "profile/forms.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <worstcase/reports/columns.hpp>
#include <worstcase/reports/text.hpp>

#include "html/chart.hpp"

namespace worstcase {
namespace {

using html::Markup;

std::string name_of(const Measures& measures, std::size_t algorithm) {
  return html::clipped(measures.algorithms[algorithm], 40);
}

/// Reaches a little past the largest finite ratio, so that the last step shows.
html::Axis ratio_axis(const Profile& profile) {
  double largest = 1;
  for (const double ratio : profile.ratios)
    largest = std::max(largest, ratio < HUGE_VAL ? ratio : 1);
  const double end = largest < 1.0001 ? 2 : std::pow(largest, 1.04);
  return html::Axis::logarithmic(1, std::min(end, std::numeric_limits<double>::max()));
}

/// Counts the ratios into narrow bins, so that neither a sort nor the drawing grows with the number
/// of problems. Bin 0 holds the ratios of exactly 1; any other step is drawn at its bin's far edge.
class Curves {
 public:
  explicit Curves(const Profile& profile)
      : axis_(ratio_axis(profile)),
        heights_(profile.summaries.size(), std::vector<double>(bins + 1)) {
    const std::size_t problems = profile.ratios.size() / heights_.size();
    for (std::size_t cell = 0; cell < profile.ratios.size(); ++cell) {
      if (std::isinf(profile.ratios[cell])) continue;
      const double bin = std::ceil(axis_.fraction(profile.ratios[cell]) * bins);
      heights_[cell % heights_.size()][static_cast<std::size_t>(bin)] += 1;
    }
    for (std::vector<double>& curve : heights_) {
      std::partial_sum(curve.begin(), curve.end(), curve.begin());
      for (double& height : curve) height /= static_cast<double>(problems);
    }
  }

  /// Steps lower than `finest` pixels are merged with later ones.
  html::Chart chart(html::Size size, double finest) const {
    html::Chart chart(size, axis_, html::Axis::linear(0, 1), "ratio to the best, α",
                      "share of problems within α");
    for (std::size_t k = 0; k < heights_.size(); ++k) {
      const std::vector<double>& curve = heights_[k];
      double drawn = chart.y(curve[0]);
      std::string path = fmt::format("M{:.1f} {:.1f}", chart.x(1), drawn);
      for (int bin = 1; bin <= bins; ++bin) {
        const double y = chart.y(curve[bin]);
        if (y == drawn || (drawn - y < finest && curve[bin] < curve.back())) continue;
        path += fmt::format("H{:.1f}V{:.1f}", chart.x(1) + chart.plot_width() * bin / bins, y);
        drawn = y;
      }
      chart.add(fmt::format(R"(<path d="{}H{:.1f}" fill="none" stroke-width="2" {}/>)"
                            "\n",
                            path, chart.x(HUGE_VAL),
                            html::series_stroke(static_cast<int>(k), true)));
    }
    return chart;
  }

 private:
  static constexpr int bins = 2000;

  html::Axis axis_;
  std::vector<std::vector<double>> heights_;
};

/// Sets the names in rows from `top` down, and returns the height that they take.
int add_legend(html::Chart& chart, const Measures& measures, int top) {
  constexpr int row_height = 20;
  double x = chart.x(1);
  int y = top + 16;
  for (std::size_t k = 0; k < measures.algorithms.size(); ++k) {
    const std::string name = name_of(measures, k);
    const double width = 54 + 7.0 * static_cast<double>(name.size());
    if (x + width > chart.x(HUGE_VAL) + 20 && x > chart.x(1)) {
      x = chart.x(1);
      y += row_height;
    }
    chart.add(fmt::format(R"(<path d="M{} {}h30" stroke-width="2" {}/>)"
                          R"(<text x="{}" y="{}" font-size="13">{}</text>)"
                          "\n",
                          x, y, html::series_stroke(static_cast<int>(k), true), x + 36, y + 4,
                          html::escape(name)));
    x += width;
  }
  return y + 14 - top;
}

/// Never rounds a share that is not whole, or not nil, to one that is.
std::string percent(double share) {
  const double shown = share > 0 && share < 1 ? std::clamp(100 * share, 0.1, 99.9) : 100 * share;
  return fmt::format("{:g}%", std::round(10 * shown) / 10);
}

const std::vector<std::string> headings = {"Algorithm",    ">Best",     ">Within 2", ">Within 10",
                                           ">Worst ratio", ">Failures", ">Zeros"};

std::vector<std::string> summary_row(const Measures& measures, const Profile& profile,
                                     std::size_t k) {
  const AlgorithmSummary& summary = profile.summaries[k];
  return {name_of(measures, k),
          percent(share_within(profile, k, 1)),
          percent(share_within(profile, k, 2)),
          percent(share_within(profile, k, 10)),
          summary.worst_ratio ? brief(*summary.worst_ratio) : "none",
          grouped(summary.failures),
          grouped(summary.zeros)};
}

std::string setting_of(const std::optional<Transformation>& transformation) {
  if (!transformation) return "raw values";
  return fmt::format("a = {:g} u = {:.3g}", transformation->a_over_u,
                     transformation->a_over_u * transformation->u);
}

Markup frame(const Measures& measures, const Profile& profile, bool hidden) {
  const Curves curves(profile);
  const double finest = std::max(0.5, static_cast<double>(measures.algorithms.size()) / 8);
  const auto svg = [&](html::Size size) {
    return curves.chart(size, finest).svg("Performance profile");
  };
  std::vector<std::vector<Markup>> rows;
  for (std::size_t k = 0; k < measures.algorithms.size(); ++k) {
    const std::vector<std::string> cells = summary_row(measures, profile, k);
    std::vector<Markup>& row = rows.emplace_back(cells.begin(), cells.end());
    row[0] = html::element("span", "series", html::swatch(static_cast<int>(k), true) + row[0]);
  }
  const Markup content = html::responsive(svg(html::wide_chart), svg(html::narrow_chart)) +
                         html::table(headings, rows);
  return Markup::trusted(fmt::format(R"(<div class="frame" data-label="{}"{}>{}</div>)",
                                     setting_of(profile.transformation), hidden ? " hidden" : "",
                                     content.source()));
}

/// A frame for each stop of the slider is drawn here, so that the script knows no mathematics.
Markup slider_and_frames(const Measures& measures, const Profile& profile) {
  const Transformation chosen = *profile.transformation;
  std::vector<double> stops = {0, 1e-6, 1e-4, 1e-3, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1};
  std::erase(stops, chosen.a_over_u);
  const auto position =
      stops.insert(std::lower_bound(stops.begin(), stops.end(), chosen.a_over_u), chosen.a_over_u);
  Markup content = Markup::trusted(
      fmt::format(R"(<label class="slider">Raise errors under u to at least a)"
                  R"(<input type="range" min="0" max="{}" value="{}"><span>{}</span></label>)",
                  stops.size() - 1, position - stops.begin(), setting_of(chosen)));
  for (const double stop : stops) {
    const auto transformation =
        stop > 0 ? std::optional(Transformation{chosen.u, stop}) : std::nullopt;
    content += frame(measures, profile_of(measures, transformation), stop != chosen.a_over_u);
  }
  return content;
}

}  // namespace

std::string profile_verdict(const Measures& measures, const Profile& profile) {
  std::int64_t most = 0;
  for (const AlgorithmSummary& summary : profile.summaries) most = std::max(most, summary.wins);
  if (most == 0) return "Every algorithm fails on every problem.";
  std::vector<std::string> leaders;
  for (std::size_t k = 0; k < profile.summaries.size(); ++k) {
    if (profile.summaries[k].wins == most) leaders.push_back(name_of(measures, k));
  }
  std::string sentence =
      fmt::format("{} {} best most often, on {} of {} problems", fmt::join(leaders, " and "),
                  leaders.size() == 1 ? "is" : "are", grouped(most),
                  grouped(static_cast<std::int64_t>(measures.problem_count())));
  const auto steadiest = std::min_element(
      profile.summaries.begin(), profile.summaries.end(), [](const auto& a, const auto& b) {
        return std::pair(a.failures, a.worst_ratio) < std::pair(b.failures, b.worst_ratio);
      });
  if (steadiest->failures == 0 && steadiest->worst_ratio > 1 && steadiest->worst_ratio < HUGE_VAL) {
    const bool leads = leaders.size() == 1 && steadiest->wins == most;
    sentence += leads ? ", and" : "; " + name_of(measures, steadiest - profile.summaries.begin());
    sentence +=
        fmt::format(" always stays within a factor {} of the best", brief(*steadiest->worst_ratio));
  }
  return sentence + ".";
}

Markup profile_tiles(const Measures& measures, const Profile& profile) {
  const ProfileCounts& counts = profile.counts;
  html::Facts figures{{"Problems", grouped(static_cast<std::int64_t>(measures.problem_count()))},
                      {"Ties for best", grouped(counts.ties)},
                      {"Zeros", grouped(counts.zeros)},
                      {"Failures", grouped(counts.failures)},
                      {"Failed by all", grouped(counts.all_failed)}};
  if (profile.transformation) figures.emplace_back("Under u", grouped(counts.transformed));
  return html::tiles(figures);
}

Markup profile_section(const Measures& measures, const Profile& profile) {
  const bool adjustable = profile.counts.transformed > 0;
  Markup content =
      adjustable ? slider_and_frames(measures, profile) : frame(measures, profile, false);
  std::string reading =
      "A curve shows on what share of the problems an algorithm is within a factor α of the best; "
      "higher is better.";
  if (profile.transformation && !adjustable) reading += " No value is under u, so a has no effect.";
  return html::section("Performance profile", content + html::element("p", "muted", reading));
}

std::string profile_text(const Measures& measures, const Profile& profile) {
  std::vector<std::vector<std::string>> rows;
  for (std::size_t k = 0; k < measures.algorithms.size(); ++k) {
    rows.push_back(summary_row(measures, profile, k));
  }
  const ProfileCounts& counts = profile.counts;
  std::string text = fmt::format(
      "{}\n\n{}\nProblems: {}; tied for best: {}; failed by all: {}. Zeros: {}; failures: {}.\n",
      printable(profile_verdict(measures, profile)), in_columns(headings, rows),
      grouped(static_cast<std::int64_t>(measures.problem_count())), grouped(counts.ties),
      grouped(counts.all_failed), grouped(counts.zeros), grouped(counts.failures));
  if (!profile.transformation) return text + "The values are not transformed.\n";
  return text + fmt::format("Values under u, transformed with {}: {}.\n",
                            setting_of(profile.transformation), grouped(counts.transformed));
}

std::string profile_svg(const Measures& measures, const Profile& profile) {
  constexpr html::Size size = {600, 380};
  html::Chart chart = Curves(profile).chart(size, 0.1);
  const int legend_height = add_legend(chart, measures, size.height);
  return chart.svg("Performance profile, " + setting_of(profile.transformation), legend_height);
}

std::string profile_page(const Measures& measures, const Profile& profile, std::string_view title) {
  const Markup subject = html::element("strong", "", "worstcase") + " · " + title;
  return html::page(title,
                    html::banner(html::Tone::neutral, subject, profile_verdict(measures, profile),
                                 profile_tiles(measures, profile)) +
                        profile_section(measures, profile));
}

}  // namespace worstcase
