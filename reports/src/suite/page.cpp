// A suite's page: its failures, and then every hunt with its trend.
#include <fmt/format.h>

#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "html/gallery.hpp"
#include "suite/table.hpp"

namespace worstcase {
namespace {

using html::element;
using html::Markup;
using html::Tone;

constexpr std::size_t most_runs = 60;

Tone tone_of(Verdict verdict) {
  if (is_red(verdict)) return Tone::bad;
  if (verdict == Verdict::known) return Tone::warning;
  return verdict == Verdict::new_worst ? Tone::neutral : Tone::good;
}

Markup badge_of(Verdict verdict) {
  return html::badge(name_of(verdict), tone_of(verdict));
}

Markup name_with_link(const HuntOutcome& hunt) {
  const std::string name = html::clipped(hunt.name, 120);
  if (hunt.report.empty()) return name;
  return html::link(std::filesystem::path(hunt.report).replace_extension(".html").string(), name);
}

Markup trend_of(const HuntOutcome& hunt) {
  std::vector<html::TrendPoint> points;
  for (const PastRun& run :
       std::span(hunt.history).last(std::min(hunt.history.size(), most_runs))) {
    points.push_back({run.value, tone_of(run.verdict),
                      fmt::format("{}: {}, {}", html::clipped(run.time, 20),
                                  run.acceptance ? "accepted" : name_of(run.verdict),
                                  run.value ? brief(*run.value) : "no value")});
  }
  return points.empty() ? Markup() : html::trend(points, hunt.threshold);
}

Markup explanation(html::Gallery& gallery, const HuntOutcome& hunt) {
  const std::string target = hunt.target.empty() ? "" : " · " + html::clipped(hunt.target, 200);
  Markup words = element("p", "", html::clipped(hunt.reason, 1500));
  for (const std::string& change : hunt.changes) {
    words += element("p", "muted", html::clipped(change, 400));
  }
  for (const std::string& note : hunt.notes)
    words += element("p", "muted", html::clipped(note, 600));
  if (!hunt.inputs.empty()) {
    words = element("div", "columns",
                    element("div", "", words + element("p", "", trend_of(hunt))) +
                        element("div", "", gallery.inputs(hunt.inputs)));
  }
  if (is_red(hunt.verdict) && !hunt.replay.empty()) words += html::command(hunt.replay);
  const Markup heading =
      badge_of(hunt.verdict) + " " + name_with_link(hunt) + element("span", "muted", target);
  return element("div", "finding", element("h3", "", heading) + words);
}

}  // namespace

std::string to_html(const SuiteSummary& summary) {
  html::Gallery gallery;
  Markup failures;
  Markup remarks;
  std::vector<std::vector<Markup>> rows;
  for (const HuntOutcome* hunt : failures_first(summary)) {
    const std::vector<std::string> cells = table_row(summary, *hunt);
    std::vector<Markup>& row = rows.emplace_back();
    row = {element("span", "series", name_with_link(*hunt)), badge_of(hunt->verdict),
           trend_of(*hunt)};
    row.insert(row.end(), cells.begin() + 2, cells.end());
    Markup& place = is_red(hunt->verdict) ? failures : remarks;
    if (is_notable(*hunt)) place += explanation(gallery, *hunt);
  }
  std::vector<std::string> headings = table_headings(summary);
  headings.insert(headings.begin() + 2, "Trend");
  const Markup subject = element("strong", "", "worstcase") +
                         fmt::format(" · {} · {}", subject_of(summary), summary.time);
  const Markup body =
      html::banner(is_red(gravest(summary)) ? Tone::bad : Tone::good, subject, headline(summary)) +
      html::section("Failures", failures) + html::section("Hunts", html::table(headings, rows)) +
      html::section("News and notes", remarks);
  return html::page(fmt::format("{} {}", headline(summary), summary.suite), body);
}

}  // namespace worstcase
