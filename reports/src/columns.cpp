#include <worstcase/reports/columns.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include <worstcase/formats/numbers.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

using Fields = std::vector<std::pair<std::string, std::string>>;

std::size_t letters_in(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

std::string kinds_found(const Report& report) {
  std::vector<std::string_view> kinds;
  for (const Finding& finding : report.findings) kinds.push_back(name_of(finding.kind));
  std::sort(kinds.begin(), kinds.end());
  kinds.erase(std::unique(kinds.begin(), kinds.end()), kinds.end());
  return kinds.empty() ? "none" : fmt::to_string(fmt::join(kinds, ", "));
}

/// All that two reports are compared by, except their inputs.
Fields fields_of(const Report& report) {
  const TargetSummary& target = report.target;
  Fields fields{{"target", target.name},
                {"objective", target.objective},
                {"precision", std::string(format_of(target.precision).name)}};
  for (const auto& [name, value] : target.parameters) {
    fields.emplace_back("parameter " + name, to_text(value));
  }
  if (target.fails_above) fields.emplace_back("threshold", exact_decimal(*target.fails_above));
  if (!target.plugin.empty()) fields.emplace_back("plugin file", target.plugin);
  if (!target.exec.empty()) fields.emplace_back("command", target.exec);
  if (const std::optional<Worst>& worst = report.worst) {
    fields.emplace_back("worst value", exact_decimal(worst->value));
    fields.emplace_back("verification", name_of(worst->verification.status));
    fields.emplace_back("found by", worst->found_by);
    if (worst->neighbourhood && worst->neighbourhood->nearby_value) {
      fields.emplace_back("nearby", worst->neighbourhood->robust ? "robust" : "needle");
    }
  }
  fields.emplace_back("findings", kinds_found(report));
  fields.emplace_back("optimizer", report.search.optimizer);
  fields.emplace_back("seed", std::to_string(report.search.seed));
  fields.emplace_back("evaluations", grouped(report.search.evaluations));
  fields.emplace_back("stop", name_of(report.search.stop));
  fields.insert(fields.end(), report.environment.begin(), report.environment.end());
  return fields;
}

std::vector<std::vector<std::string>> changed_fields(const Fields& before, Fields after) {
  std::vector<std::vector<std::string>> rows;
  for (const auto& field : before) {
    const auto same = std::find_if(after.begin(), after.end(),
                                   [&](const auto& other) { return other.first == field.first; });
    const std::string now = same == after.end() ? "-" : same->second;
    if (now != field.second) rows.push_back({field.first, field.second, now});
    if (same != after.end()) after.erase(same);
  }
  for (const auto& [name, value] : after) rows.push_back({name, "-", value});
  return rows;
}

std::string input_change(const NamedArray& before, const Array& after) {
  const Array& A = before.value;
  if (A.rows != after.rows || A.cols != after.cols || A.complex != after.complex) {
    return fmt::format("The worst {} has another shape.\n", before.name);
  }
  std::size_t changed = 0;
  std::size_t most = 0;
  const auto distance = [&](std::size_t k) { return std::abs(after.data[k] - A.data[k]); };
  for (std::size_t k = 0; k < A.data.size(); ++k) {
    changed += A.data[k] != after.data[k] ? 1 : 0;
    if (distance(k) > distance(most)) most = k;
  }
  if (changed == 0) return fmt::format("The worst {} is the same.\n", before.name);
  const std::size_t entry = most / A.parts();
  return fmt::format("The worst {} differs in {} of {} numbers, most at ({}, {}): {} became {}.\n",
                     before.name, changed, A.data.size(), entry % A.rows + 1, entry / A.rows + 1,
                     A.data[most], after.data[most]);
}

std::string value_change(double before, double after) {
  if (before == after) return fmt::format("The worst value is the same, {}.\n", brief(after));
  const bool apart = brief(before) != brief(after);
  std::string text = fmt::format(
      "The worst value {} from {} to {}", after > before ? "rose" : "fell",
      apart ? brief(before) : exact_decimal(before), apart ? brief(after) : exact_decimal(after));
  if (apart && before > 0 && after > 0) {
    text += ", by a factor " + brief(std::max(after / before, before / after));
  }
  return text + ".\n";
}

}  // namespace

std::string in_columns(std::span<const std::string> headings,
                       std::span<const std::vector<std::string>> rows) {
  std::vector<std::vector<std::string>> lines(1);
  for (const std::string& heading : headings)
    lines[0].push_back(heading.substr(heading.starts_with('>')));
  lines.insert(lines.end(), rows.begin(), rows.end());
  std::vector<std::size_t> widths(headings.size());
  for (std::vector<std::string>& line : lines) {
    for (std::size_t j = 0; j < line.size(); ++j) {
      line[j] = printable(line[j]);
      std::replace(line[j].begin(), line[j].end(), '\n', ' ');
      widths[j] = std::max(widths[j], letters_in(line[j]));
    }
  }
  std::string text;
  for (const std::vector<std::string>& line : lines) {
    std::string row;
    for (std::size_t j = 0; j < line.size(); ++j) {
      const std::string padding(widths[j] - letters_in(line[j]), ' ');
      row += (headings[j].starts_with('>') ? padding + line[j] : line[j] + padding) + "  ";
    }
    text += row.substr(0, row.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string report_table(std::span<const ReportFile> reports) {
  const std::vector<std::string> headings = {"Report",       "Target",   "Objective",   ">Worst",
                                             "Verification", "Findings", ">Evaluations"};
  std::vector<std::vector<std::string>> rows;
  for (const auto& [file, report] : reports) {
    const std::optional<Worst>& worst = report.worst;
    rows.push_back({file, title_of(report.target), report.target.objective,
                    worst ? brief(worst->value) : "-",
                    std::string(worst ? name_of(worst->verification.status) : "-"),
                    kinds_found(report), grouped(report.search.evaluations)});
  }
  return in_columns(headings, rows);
}

std::string report_difference(const ReportFile& before, const ReportFile& after) {
  const std::optional<Worst>& old_worst = before.report.worst;
  const std::optional<Worst>& new_worst = after.report.worst;
  std::string text;
  if (old_worst && new_worst) {
    const TargetSummary& question = before.report.target;
    if (question.name == after.report.target.name &&
        question.objective == after.report.target.objective) {
      text += value_change(old_worst->value, new_worst->value);
    }
    for (const NamedArray& old_input : old_worst->inputs) {
      for (const NamedArray& input : new_worst->inputs) {
        if (input.name == old_input.name) text += input_change(old_input, input.value);
      }
    }
  }
  const auto rows = changed_fields(fields_of(before.report), fields_of(after.report));
  if (rows.empty()) return printable(text) + "The question, search and environment are the same.\n";
  const std::vector<std::string> headings = {"Difference", "First", "Second"};
  return printable(text) + (text.empty() ? "" : "\n") + in_columns(headings, rows);
}

}  // namespace worstcase
