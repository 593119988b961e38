// The page of one hunt. Texts and lists are cut short, so that no report makes it large.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <worstcase/formats/numbers.hpp>
#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "html/gallery.hpp"
#include "html/history.hpp"

namespace worstcase::html {
namespace {

constexpr std::size_t most_items = 24;

template <class Item>
std::span<const Item> leading(const std::vector<Item>& items) {
  return std::span(items).first(std::min(items.size(), most_items));
}

Markup more_than_shown(std::size_t count) {
  if (count <= most_items) return {};
  return element("p", "muted", fmt::format("And {} more in the JSON.", count - most_items));
}

Markup exact(double value) {
  return element("code", "", exact_decimal(value));
}

Markup note(std::string_view text) {
  return text.empty() ? Markup() : element("p", "muted", clipped(text, 400));
}

Tone tone_of(const Report& report) {
  if (!report.findings.empty()) return Tone::bad;
  if (!report.worst || report.worst->verification.status == Status::unstable) return Tone::warning;
  return report.target.fails_above ? Tone::good : Tone::neutral;
}

Markup status_badge(Status status) {
  constexpr Tone tones[] = {Tone::good, Tone::good, Tone::neutral, Tone::warning};
  return badge(name_of(status), tones[static_cast<int>(status)]);
}

Markup opening(const Report& report, std::string_view replay) {
  const Search& search = report.search;
  Facts figures;
  if (report.worst) {
    figures.emplace_back(
        search.stop == Stop::evaluated ? "Value" : "Worst value",
        brief(report.worst->value) + " " + status_badge(report.worst->verification.status));
  }
  if (search.random_level) {
    figures.emplace_back(fmt::format("Best of {} random", grouped(search.random_evaluations)),
                         brief(*search.random_level));
  }
  figures.emplace_back("Evaluations", grouped(search.evaluations));
  figures.emplace_back("Findings", grouped(std::ssize(report.findings)));
  Markup subject = element("strong", "", "worstcase");
  if (!report.target.description.empty())
    subject += " · " + clipped(report.target.description, 300);
  // The parameters would bury the verdict, so they go under it.
  std::string sentence = verdict(report);
  const std::string title = title_of(report.target);
  sentence.replace(sentence.find(title), title.size(), report.target.name);
  const Markup parameters = title == report.target.name ? "" : note(title);
  return banner(
      tone_of(report), subject, clipped(sentence, 600),
      parameters + tiles(figures) + (replay.empty() ? Markup() : command(clipped(replay, 10000))));
}

Markup titled(std::string_view heading, const std::string& remark, const Markup& content) {
  return element("div", "",
                 element("h3", "", heading + element("span", "muted", remark)) + content);
}

/// An input beside its shrunk form, if it has one.
Markup input_and_shrunk(Gallery& gallery, const Arrays& inputs, std::optional<double> value,
                        const std::optional<Shrunk>& shrunk) {
  Markup found = gallery.inputs(inputs);
  if (!shrunk) return found;
  std::string remark = value ? " · value " + brief(shrunk->value) : "";
  for (const auto& [name, setting] : leading(shrunk->parameters)) {
    remark += fmt::format(" · {}={}", name, to_text(setting));
  }
  if (shrunk->verification) remark += fmt::format(" · {}", name_of(shrunk->verification->status));
  const Markup simpler = titled("Shrunk", clipped(remark, 200), gallery.inputs(shrunk->inputs));
  return element("div", "columns",
                 titled("As found", value ? " · value " + brief(*value) : "", found) + simpler);
}

Markup folded(std::string_view summary, const Markup& content, bool open) {
  return Markup::trusted(open ? "<details open>" : "<details>") + element("summary", "", summary) +
         content + Markup::trusted("</details>");
}

Markup verification_facts(const Worst& worst) {
  constexpr std::string_view meanings[] = {" by interval arithmetic", " in higher precision",
                                           " to the same bits in a fresh process",
                                           " on a second run"};
  const Verification& verification = worst.verification;
  Facts rows{
      {"Status", status_badge(verification.status) +
                     meanings[static_cast<int>(verification.status)] + note(verification.note)},
      {"Working precision", exact(worst.value)}};
  if (verification.value) {
    rows.emplace_back(
        verification.bits > 0 ? fmt::format("In {} bits", verification.bits) : "Precise",
        exact(*verification.value));
  }
  if (verification.lower) rows.emplace_back("At least", exact(*verification.lower));
  if (verification.upper) rows.emplace_back("At most", exact(*verification.upper));
  if (!worst.neighbourhood) return facts(rows);
  const Neighbourhood& around = *worst.neighbourhood;
  if (around.nearby_value) {
    rows.emplace_back("Nearby inputs", badge(around.robust ? "robust" : "needle",
                                             around.robust ? Tone::neutral : Tone::warning) +
                                           " median value " + brief(*around.nearby_value));
  }
  std::string level = around.noise ? brief(*around.noise) : "no level";
  if (around.relative_noise) level += fmt::format(" (relative {})", brief(*around.relative_noise));
  rows.emplace_back("Noise", level + note(around.note));
  return facts(rows);
}

Markup conditioning_facts(const Worst& worst) {
  Markup content;
  for (const Conditioning& input : leading(worst.details)) {
    Facts rows;
    if (input.condition) {
      rows.emplace_back("Condition number",
                        std::isinf(*input.condition) ? "singular" : brief(*input.condition));
    }
    rows.emplace_back("Largest magnitude", brief(input.largest));
    rows.emplace_back("Smallest non-zero", brief(input.smallest));
    if (input.row_scaling) rows.emplace_back("Row norm ratio", brief(*input.row_scaling));
    if (input.column_scaling) rows.emplace_back("Column norm ratio", brief(*input.column_scaling));
    if (worst.details.size() > 1) content += element("h3", "", clipped(input.input, 40));
    content += facts(rows);
  }
  return content;
}

/// A finding at the worst input is not drawn a second time.
Markup finding_entry(Gallery& gallery, const Report& report, const Finding& finding, bool first) {
  Markup heading = badge(name_of(finding.kind), Tone::bad);
  std::string remark =
      finding.count == 1 ? " once" : fmt::format(" {} times", grouped(finding.count));
  if (finding.value) remark += " · value " + brief(*finding.value);
  if (!finding.found_by.empty()) remark += " · found by " + clipped(finding.found_by, 40);
  remark += finding.reproduced ? " · reproduced" : " · not reproduced in a fresh process";
  Markup entry = element("h3", "", heading + element("span", "muted", remark));
  if (!finding.message.empty()) entry += element("pre", "message", clipped(finding.message, 1500));
  if (report.worst && finding.inputs == report.worst->inputs &&
      (report.worst->shrunk || !finding.shrunk)) {
    entry += note("Its input is the worst input, above.");
  } else {
    entry += folded(
        "Input", input_and_shrunk(gallery, finding.inputs, finding.value, finding.shrunk), first);
  }
  return element("div", "finding", entry);
}

Markup findings(Gallery& gallery, const Report& report) {
  Markup entries;
  for (const Finding& finding : leading(report.findings)) {
    entries += finding_entry(gallery, report, finding, entries.empty());
  }
  return entries + more_than_shown(report.findings.size());
}

Markup warnings(const Report& report) {
  Markup entries;
  for (const std::string& warning : leading(report.warnings)) {
    entries += element("p", "", badge("warning", Tone::warning) + " " + clipped(warning, 800));
  }
  return entries + more_than_shown(report.warnings.size());
}

Markup environment(const Report& report) {
  Facts rows;
  for (const auto& [name, value] : leading(report.environment)) {
    rows.emplace_back(clipped(name, 40), clipped(value, 400));
  }
  return facts(rows) + more_than_shown(report.environment.size());
}

Markup search(const Report& report) {
  if (report.search.stop == Stop::evaluated) return {};
  std::string words = to_text(report.search) + ".";
  if (report.worst && !report.worst->found_by.empty()) {
    words += fmt::format(" The worst input was found by {} (start: {}).", report.worst->found_by,
                         report.worst->origin);
  }
  return search_history(report) + note(words);
}

/// The input and its verification share a row, unless the input needs it for its shrunk form.
Markup worst_sections(const Report& report, const Markup& input) {
  const Worst& worst = *report.worst;
  const Markup shown =
      section(report.search.stop == Stop::evaluated ? "Input" : "Worst input", input);
  const Markup checks = section("Verification", verification_facts(worst)) +
                        section("Conditioning", conditioning_facts(worst));
  const Markup history = section("Search", search(report));
  if (worst.shrunk) return shown + history + element("div", "columns", checks);
  return element("div", "columns", shown + element("div", "stack", checks)) + history;
}

}  // namespace

std::string report_page(const Report& report, std::string_view replay) {
  // The gallery's room goes to what is drawn first.
  Gallery gallery;
  const std::optional<Worst>& worst = report.worst;
  Markup input = worst ? input_and_shrunk(gallery, worst->inputs, worst->value, worst->shrunk) : "";
  const Markup found = section("Findings", findings(gallery, report));
  if (worst && !worst->outputs.empty()) {
    input += folded("Outputs", gallery.heat_maps(worst->outputs), false);
  }
  Markup body = opening(report, replay) + section("Warnings", warnings(report));
  body += worst ? worst_sections(report, input) + found : found + section("Search", search(report));
  body += section("Environment", environment(report));
  return page(clipped(title_of(report.target), 200), body);
}

}  // namespace worstcase::html
