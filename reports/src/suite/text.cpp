// A suite's summary for a terminal, for JUnit readers and for Markdown.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <worstcase/reports/columns.hpp>
#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "suite/table.hpp"

namespace worstcase {
namespace {

bool has_published(const SuiteSummary& summary) {
  return std::any_of(summary.hunts.begin(), summary.hunts.end(),
                     [](const HuntOutcome& hunt) { return hunt.published.has_value(); });
}

std::ptrdiff_t count_of(const SuiteSummary& summary, Verdict verdict) {
  return std::count_if(summary.hunts.begin(), summary.hunts.end(),
                       [&](const HuntOutcome& hunt) { return hunt.verdict == verdict; });
}

std::string leaps_in_words(const SuiteSummary& summary) {
  std::vector<const HuntOutcome*> leaps;
  for (const HuntOutcome& hunt : summary.hunts) {
    if (hunt.leap && hunt.value && hunt.baseline) leaps.push_back(&hunt);
  }
  if (leaps.empty()) return {};
  const HuntOutcome& first = *leaps.front();
  return fmt::format(" {} leapt from {} to {}{}.", first.name, brief(*first.baseline),
                     brief(*first.value),
                     leaps.size() > 1 ? fmt::format(", and {} more leapt", leaps.size() - 1) : "");
}

std::string indented(std::string_view lines, std::string_view margin) {
  std::string text;
  for (const char c : lines) {
    if (text.empty() || text.back() == '\n') text += margin;
    text += c;
  }
  return text;
}

/// Text that Markdown leaves as it is, on one line.
std::string plain(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    if (std::string_view("\\`*_[]<>|&#~$!@:").find(c) != std::string_view::npos) safe += '\\';
    safe += c == '\n' ? ' ' : c;
  }
  return safe;
}

/// A leap brings a hunt's name into the headline.
std::string plain_headline(SuiteSummary summary) {
  for (HuntOutcome& hunt : summary.hunts) hunt.name = plain(hunt.name);
  return headline(summary);
}

std::string test_case(const SuiteSummary& summary, const HuntOutcome& hunt) {
  using html::escape;
  const std::string details = escape(details_of(hunt));
  std::string body = fmt::format("<system-out>{}: {}</system-out>", name_of(hunt.verdict), details);
  if (is_red(hunt.verdict)) {
    body = fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)",
                       hunt.verdict == Verdict::error ? "error" : "failure", name_of(hunt.verdict),
                       escape(hunt.reason), details);
  }
  return fmt::format(
      "    <testcase name=\"{}\" classname=\"{}\" time=\"{:.3f}\">\n      {}\n    </testcase>\n",
      escape(hunt.name), escape(std::filesystem::path(summary.suite).stem().string()), hunt.seconds,
      body);
}

}  // namespace

Verdict gravest(const SuiteSummary& summary) {
  Verdict verdict = Verdict::ok;
  for (const HuntOutcome& hunt : summary.hunts) verdict = std::min(verdict, hunt.verdict);
  return verdict;
}

std::string headline(const SuiteSummary& summary) {
  std::vector<std::string> counts;
  for (int k = 0; k <= static_cast<int>(Verdict::ok); ++k) {
    const auto verdict = static_cast<Verdict>(k);
    const std::ptrdiff_t count = count_of(summary, verdict);
    const bool plural = verdict == Verdict::error && count > 1;
    if (count > 0) {
      counts.push_back(fmt::format("{} {}{}", count, name_of(verdict), plural ? "s" : ""));
    }
  }
  if (counts.empty()) counts.emplace_back("no hunts");
  return fmt::format("{}: {}.{}", is_red(gravest(summary)) ? "Red" : "Green",
                     fmt::join(counts, ", "), leaps_in_words(summary));
}

std::vector<const HuntOutcome*> failures_first(const SuiteSummary& summary) {
  std::vector<const HuntOutcome*> hunts;
  for (const HuntOutcome& hunt : summary.hunts) hunts.push_back(&hunt);
  const auto rank = [](const HuntOutcome* hunt) {
    return is_red(hunt->verdict) ? hunt->verdict : hunt->leap ? Verdict::new_worst : Verdict::ok;
  };
  std::stable_sort(hunts.begin(), hunts.end(),
                   [&](const HuntOutcome* a, const HuntOutcome* b) { return rank(a) < rank(b); });
  return hunts;
}

std::string details_of(const HuntOutcome& hunt) {
  std::string text = hunt.reason + "\n";
  for (const std::string& change : hunt.changes) text += fmt::format("Changed: {}\n", change);
  for (const std::string& note : hunt.notes) text += fmt::format("Note: {}\n", note);
  text += to_text(hunt.inputs);
  if (is_red(hunt.verdict) && !hunt.replay.empty()) text += "Replay: " + hunt.replay + "\n";
  return printable(text);
}

std::vector<std::string> table_headings(const SuiteSummary& summary) {
  std::vector<std::string> headings{"Hunt", "Verdict", ">Worst"};
  if (has_published(summary)) headings.emplace_back(">Published");
  headings.insert(headings.end(), {">Baseline", ">Replayed", ">Evaluations"});
  return headings;
}

std::vector<std::string> table_row(const SuiteSummary& summary, const HuntOutcome& hunt) {
  const auto number = [](std::optional<double> value) { return value ? brief(*value) : "-"; };
  std::vector<std::string> row{hunt.name, std::string(name_of(hunt.verdict)), number(hunt.value)};
  if (has_published(summary)) row.push_back(number(hunt.published));
  row.insert(row.end(), {number(hunt.baseline), grouped(hunt.replayed), grouped(hunt.evaluations)});
  return row;
}

std::string subject_of(const SuiteSummary& summary) {
  std::string text = summary.suite;
  text += summary.replay_only ? ", replay only" : fmt::format(", seed {}", summary.seed);
  if (summary.shards > 1) text += fmt::format(", shard {} of {}", summary.shard, summary.shards);
  return text;
}

bool is_notable(const HuntOutcome& hunt) {
  return hunt.verdict != Verdict::ok || !hunt.notes.empty() || !hunt.changes.empty();
}

std::string to_text(const SuiteSummary& summary) {
  std::vector<std::vector<std::string>> rows;
  std::string details;
  for (const HuntOutcome* hunt : failures_first(summary)) {
    rows.push_back(table_row(summary, *hunt));
    if (!is_notable(*hunt)) continue;
    details += fmt::format("\n{}: {}\n{}", hunt->name, name_of(hunt->verdict),
                           indented(details_of(*hunt), "  "));
  }
  return printable(fmt::format("{} ({})\n\n{}{}", headline(summary), subject_of(summary),
                               in_columns(table_headings(summary), rows), details));
}

std::string to_junit(const SuiteSummary& summary) {
  double seconds = 0;
  std::string cases;
  for (const HuntOutcome& hunt : summary.hunts) {
    seconds += hunt.seconds;
    cases += test_case(summary, hunt);
  }
  const std::string totals =
      fmt::format(R"(name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  html::escape(summary.suite), summary.hunts.size(),
                  count_of(summary, Verdict::regressed) + count_of(summary, Verdict::failed),
                  count_of(summary, Verdict::error), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
      "  <testsuite {0} skipped=\"0\" timestamp=\"{1}\">\n"
      "    <properties><property name=\"seed\" value=\"{2}\"/></properties>\n"
      "{3}  </testsuite>\n</testsuites>\n",
      totals, html::escape(summary.time.substr(0, summary.time.find('Z'))), summary.seed, cases);
}

std::string to_markdown(const SuiteSummary& summary) {
  std::string head = "|";
  std::string rule = "|";
  for (const std::string& heading : table_headings(summary)) {
    const bool numbers = heading.starts_with('>');
    head += fmt::format(" {} |", heading.substr(numbers ? 1 : 0));
    rule += numbers ? "--:|" : "---|";
  }
  std::string rows;
  std::string details;
  for (const HuntOutcome* hunt : failures_first(summary)) {
    std::vector<std::string> row = table_row(summary, *hunt);
    row[0] = plain(row[0]);
    if (is_red(hunt->verdict)) row[1] = fmt::format("**{}**", row[1]);
    rows += fmt::format("| {} |\n", fmt::join(row, " | "));
    if (!is_notable(*hunt)) continue;
    // No text can end an indented block, as it can a fenced one.
    details += fmt::format("\n### {}: {}\n\n{}", row[0], name_of(hunt->verdict),
                           indented(details_of(*hunt), "    "));
  }
  return fmt::format("## {}\n\n{}\n\n{}\n{}\n{}{}", plain_headline(summary),
                     plain(subject_of(summary)), head, rule, rows, details);
}

}  // namespace worstcase
