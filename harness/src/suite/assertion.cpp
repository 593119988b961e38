#include <worstcase/detail/assertion.hpp>

#include <fmt/format.h>

#include <cstdlib>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/literals.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/reports/text.hpp>

#include "hunt/hunting.hpp"
#include "isolation/prober.hpp"
#include "suite/corpus.hpp"

namespace worstcase::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t short_hunt = 20'000;
constexpr const char* replay_variable = "WORSTCASE_REPLAY";

Report evaluated_at(const Problem& problem, const Arrays& inputs) {
  return evaluate_once(problem, entries_of(problem.target, inputs));
}

/// The report that the user asks to have replayed, if it is about this problem.
std::optional<Report> report_to_replay(const Problem& problem) {
  const char* file = std::getenv(replay_variable);
  if (file == nullptr || *file == '\0') return std::nullopt;
  Report report = read_report(file);
  const TargetSummary target = summary_of(problem.target, problem.spec);
  const bool same =
      title_of(report.target) == title_of(target) && report.target.objective == target.objective;
  return same && !report.findings.empty() ? std::optional(std::move(report)) : std::nullopt;
}

/// Saves the report, and says how to replay it.
std::string directions(const Report& report, const std::string& test) {
  // A test may hunt several times.
  const std::string problem = digest(title_of(report.target) + report.target.objective);
  const fs::path file =
      fs::absolute("worstcase-out") / fmt::format("{:.200}-{:.8}.json", file_stem(test), problem);
  try {
    write_report(report, file);
  } catch (const JobError& error) {
    return fmt::format("{}\n", error.what());
  }
  if (!report.target.plugin.empty() || !report.target.exec.empty()) {
    return fmt::format("Replay: {}\n", replay_command(report, file.string()));
  }
  // The target is linked into the test program, where `worstcase replay` cannot reach it.
  return fmt::format("Replay: {}={} {} {}\n", replay_variable, shell_word(file.string()),
                     shell_word(fs::read_symlink("/proc/self/exe").string()),
                     shell_word("--gtest_filter=" + test));
}

std::string in_words(const Report& report) {
  constexpr std::size_t most_printed_bytes = 8000;
  const std::string text = to_text(report, "");
  if (report.findings.empty()) return text;
  const std::string exact = literal(report.findings.front().inputs, Language::cpp);
  return exact.size() > most_printed_bytes ? text : fmt::format("{}\nExactly:\n{}\n", text, exact);
}

std::string caveat_of(const Report& report) {
  if (report.target.fails_above || !report.worst || !report.findings.empty()) return {};
  return fmt::format(
      "accuracy was NOT checked: {} of {} reached {:.3g}, but there is no threshold, so only a "
      "crash, hang, exception, NaN or infinity could fail. Set .fail_above, to INFINITY if that is "
      "all that is meant",
      report.target.objective, report.target.name, report.worst->value);
}

}  // namespace

Assessment assess_hunt(HuntOptions options, const std::string& test) {
  if (!options.evaluations && !options.seconds) options.evaluations = short_hunt;
  try {
    check_options(options);
    const Problem problem = make_problem(options);
    if (const std::optional<Report> earlier = report_to_replay(problem)) {
      for (const Finding& finding : earlier->findings) {
        const Report report = evaluated_at(problem, finding.inputs);
        if (!report.findings.empty()) return {false, in_words(report)};
      }
      return {true, "the report's findings no longer occur"};
    }
    const Report report = hunt(problem, options).report;
    if (report.findings.empty()) {
      return {report.worst.has_value(), in_words(report), caveat_of(report)};
    }
    return {false, in_words(report) + directions(report, test)};
  } catch (const std::runtime_error& error) {
    return {false, fmt::format("the hunt could not run: {}", error.what())};
  }
}

Assessment assess_input(HuntOptions options, const Arrays& inputs) {
  try {
    check_options(options);
    for (const auto& [name, description] : list_targets({})) {
      if (name == options.target.name) options.target.plugins.clear();
    }
    const Report report = evaluated_at(make_problem(options), inputs);
    return {report.findings.empty(), to_text(report, ""), caveat_of(report)};
  } catch (const std::runtime_error& error) {
    return {false, fmt::format("the target could not run: {}", error.what())};
  }
}

}  // namespace worstcase::detail
