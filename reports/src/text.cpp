// The layout of a report in a terminal.
#include <worstcase/reports/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace worstcase {
namespace {

constexpr int most_rows = 16;
constexpr int most_columns = 8;
constexpr int most_vector_entries = 32;

std::string cell(const Array& array, int i, int j) {
  const std::string real = fmt::format("{:.6g}", array(i, j));
  return array.complex ? fmt::format("{}{:+.6g}i", real, array(i, j, 1)) : real;
}

std::string vector_text(const NamedArray& named) {
  const Array& x = named.value;
  std::string text = fmt::format("  {} =", named.name);
  for (int i = 0; i < std::min(x.rows, most_vector_entries); ++i) {
    text += i > 0 && i % 7 == 0 ? "\n" + std::string(named.name.size() + 4, ' ') : "";
    text += " " + cell(x, i, 0);
  }
  if (x.rows > most_vector_entries) text += fmt::format(" ... ({} entries)", x.rows);
  return text + "\n";
}

std::string matrix_text(const NamedArray& named) {
  const Array& A = named.value;
  const int rows = std::min(A.rows, most_rows);
  const int cols = std::min(A.cols, A.complex ? most_columns / 2 : most_columns);
  std::vector<std::size_t> widths(cols);
  for (int j = 0; j < cols; ++j) {
    for (int i = 0; i < rows; ++i) widths[j] = std::max(widths[j], cell(A, i, j).size());
  }
  std::string text = fmt::format("  {} =", named.name);
  if (rows < A.rows || cols < A.cols) text += fmt::format(" (a corner of {}x{})", A.rows, A.cols);
  for (int i = 0; i < rows; ++i) {
    text += "\n  ";
    for (int j = 0; j < cols; ++j) text += fmt::format("  {:>{}}", cell(A, i, j), widths[j]);
  }
  return text + "\n";
}

std::string line(std::string_view label, std::string text) {
  for (std::size_t at = 0; (at = text.find('\n', at)) != std::string::npos; ++at) {
    text.insert(at + 1, 14, ' ');
  }
  return fmt::format("{:<14}{}\n", label, text);
}

std::string shrunk_text(const std::optional<Shrunk>& shrunk) {
  if (!shrunk) return {};
  std::string heading = "\nA simpler input";
  for (const auto& [name, value] : shrunk->parameters) {
    heading += fmt::format(", with {}={},", name, to_text(value));
  }
  heading += shrunk->verification ? " gives " + brief(shrunk->value) : " does the same";
  return heading + ":\n" + to_text(shrunk->inputs);
}

std::string stages_text(const Search& search) {
  if (search.stages.size() == 1 && search.stages[0].episodes > 1) return {};
  std::string text;
  for (const Stage& stage : search.stages) {
    std::string effort = stage.evaluations == 1 ? "evaluation" : "evaluations";
    if (stage.episodes > 1) {
      effort += fmt::format(", {} episodes", grouped(stage.episodes));
    } else if (stage.iterations > 0) {
      effort += fmt::format(", {} iteration{}", grouped(stage.iterations),
                            stage.iterations == 1 ? "" : "s");
    }
    const std::string value = std::isfinite(stage.value) ? brief(stage.value) : "no value";
    text += line("", fmt::format("{:<21} {:>9} {:>13} {}", stage.optimizer, value,
                                 grouped(stage.evaluations), effort));
  }
  return text;
}

std::string worst_text(const Worst& worst) {
  std::string text = line("Verification", to_text(worst.verification));
  std::vector<std::string> details;
  for (const Conditioning& one : worst.details) details.push_back(to_text(one));
  if (!details.empty()) text += line("Conditioning", fmt::to_string(fmt::join(details, "\n")));
  if (worst.neighbourhood) text += line("Nearby", to_text(*worst.neighbourhood));
  if (!worst.found_by.empty()) {
    text += line("Found by", fmt::format("{} (start: {})", worst.found_by, worst.origin));
  }
  return text;
}

/// The plugin's libraries, bar those of the system that nearly every plugin has.
std::string libraries_text(const Report& report) {
  constexpr std::size_t most_shown = 6;
  constexpr std::array usual{"ld-linux",  "libc.",      "libm.",        "libmvec.",
                             "libgcc_s.", "libstdc++.", "libgfortran.", "libquadmath.",
                             "libgmp.",   "libmpfr.",   "libmpfi.",     "libfmt."};
  std::vector<std::string> paths;
  for (const auto& [name, path] : file_paths(report.environment)) {
    const auto is_named = [&name = name](const char* stem) { return name.starts_with(stem); };
    const bool of_system = path.starts_with("/usr/lib") || path.starts_with("/lib");
    if (!of_system || std::none_of(usual.begin(), usual.end(), is_named)) paths.push_back(path);
  }
  if (report.target.plugin.empty() || paths.empty()) return {};
  if (paths.size() > most_shown) {
    paths[most_shown - 1] = fmt::format("and {} more", paths.size() - most_shown + 1);
    paths.resize(most_shown);
  }
  return line("Libraries", fmt::to_string(fmt::join(paths, "\n")));
}

}  // namespace

std::string to_text(const Arrays& arrays) {
  std::string text;
  for (const NamedArray& array : arrays) {
    text += array.value.rank == Rank::matrix ? matrix_text(array) : vector_text(array);
  }
  return text;
}

std::string to_text(const Report& report, std::string_view file) {
  const Search& search = report.search;
  std::string text = verdict(report) + "\n";
  if (report.worst) {
    text += "\n" + to_text(report.worst->inputs) + shrunk_text(report.worst->shrunk);
    if (search.stop == Stop::evaluated && !report.worst->outputs.empty()) {
      text += "\nOutputs:\n" + to_text(report.worst->outputs);
    }
  }
  for (const Finding& finding : report.findings) {
    if (finding.kind == FindingKind::threshold && report.worst) continue;
    text += fmt::format("\n{}\n{}", to_text(finding), to_text(finding.inputs));
    text += shrunk_text(finding.shrunk);
  }
  text += "\n";
  if (report.worst) text += worst_text(*report.worst);
  if (search.stop != Stop::evaluated) text += line("Search", to_text(search)) + stages_text(search);
  text += libraries_text(report);
  for (const std::string& warning : report.warnings) text += line("Warning", warning);
  if (!file.empty())
    text += line("Report", std::string(file)) + line("Replay", replay_command(report, file));
  return printable(text);
}

}  // namespace worstcase
