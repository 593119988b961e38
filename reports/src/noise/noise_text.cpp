#include <fmt/format.h>

#include <worstcase/reports/columns.hpp>
#include <worstcase/reports/noise_report.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

constexpr std::size_t most_rows = 25;

/// Laid out as Moré and Wild's Table 3.1. A star marks the level that was taken.
std::string difference_text(const NoiseEstimate& estimate) {
  // Six orders fit a terminal; the two after the one that was taken show why it was.
  const auto table = difference_table(estimate.values, std::max(6, estimate.order + 2));
  std::vector<std::string> headings = {">f"};
  std::vector<std::string> levels = {"level"};
  for (int k = 1; k < std::ssize(table); ++k) {
    headings.push_back(fmt::format(">order {}", k));
    if (k > std::ssize(estimate.levels)) continue;
    levels.push_back(
        fmt::format("{}{:.2e}", k == estimate.order ? "*" : "", estimate.levels[k - 1]));
  }
  std::vector<std::vector<std::string>> rows;
  for (std::size_t i = 0; i < std::min(estimate.values.size(), most_rows); ++i) {
    std::vector<std::string>& row = rows.emplace_back(1, fmt::format("{}", table[0][i]));
    for (std::size_t k = 1; k < table.size() && i < table[k].size(); ++k) {
      row.push_back(fmt::format("{:.2e}", table[k][i]));
    }
  }
  if (estimate.values.size() > most_rows) {
    rows.push_back({fmt::format("({} more)", estimate.values.size() - most_rows)});
  }
  if (levels.size() > 1) rows.push_back(levels);
  return in_columns(headings, rows);
}

std::string sentence_of(const NoiseReport& report, const NoiseEstimate& estimate) {
  const std::string subject =
      report.target ? fmt::format("{} in {}",
                                  report.output.empty() ? report.target->objective : report.output,
                                  title_of(*report.target))
                    : "the values";
  if (estimate.noise) {
    const std::string relative = estimate.relative_noise
                                     ? fmt::format(", or {:.2e} relative", *estimate.relative_noise)
                                     : "";
    return fmt::format("The noise of {} is {:.2e} absolute{} (order {}).{}", subject,
                       *estimate.noise, relative, estimate.order,
                       estimate.note.empty() ? "" : "\nNote: " + estimate.note + ".");
  }
  std::string text = fmt::format("No noise level for {}: {}.", subject, estimate.note);
  if (estimate.status == NoiseStatus::not_finite) return text;
  const bool small = estimate.status == NoiseStatus::step_too_small;
  if (report.target) {
    return text + fmt::format("\nThe last step tried was too {}.", small ? "small" : "large");
  }
  return text + (small ? "\nThe step is too small: try one 100 times larger."
                       : "\nThe step is too large: try one 100 times smaller.");
}

}  // namespace

std::size_t headline_of(const NoiseReport& report) {
  return spread_of(report.directions).median;
}

std::string noise_text(const NoiseReport& report) {
  const NoiseEstimate& estimate = report.directions[headline_of(report)];
  std::string text = sentence_of(report, estimate) + "\n";
  if (!estimate.values.empty()) text += "\n" + difference_text(estimate);
  if (report.target) {
    text +=
        fmt::format("\nStep {:.2g}; {} evaluations.\n", estimate.step, grouped(report.evaluations));
  }
  if (const NoiseSpread spread = spread_of(report.directions); spread.found > 1) {
    text += fmt::format(
        "This is the median of {} directions, whose levels run from {:.2e} to {:.2e}.\n",
        spread.found, spread.smallest, spread.largest);
  }
  return printable(text);
}

}  // namespace worstcase
