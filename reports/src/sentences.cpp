// The sentences of text.hpp, which the terminal and the pages share.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include <worstcase/formats/spelling.hpp>
#include <worstcase/formats/utf8.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/validated/interval.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

std::string_view deed_of(FindingKind kind) {
  constexpr std::array<std::string_view, 7> deeds{
      "passes its threshold", "gives NaN or infinity", "throws an exception", "crashes", "hangs",
      "ends the process",     "runs out of memory"};
  return deeds[static_cast<std::size_t>(kind)];
}

/// Brief, but with as many more digits as it takes to tell the value from its threshold.
std::string apart_from(double value, double threshold) {
  return brief(value) == brief(threshold) ? fmt::format("{}", value) : brief(value);
}

std::string value_clause(const Report& report) {
  const TargetSummary& target = report.target;
  const double value = report.worst->value;
  const std::string_view verb = report.search.stop == Stop::evaluated ? "is" : "reaches";
  if (!target.fails_above) return fmt::format("{} {} {}", target.objective, verb, brief(value));
  return fmt::format("{} {} {}, {} the threshold of {}", target.objective, verb,
                     apart_from(value, *target.fails_above),
                     value > *target.fails_above ? "above" : "within", brief(*target.fails_above));
}

std::string nothing_clause(const Search& search) {
  if (search.evaluations == 0) return "nothing was evaluated";
  if (search.rejected < search.evaluations) return "no input gave a value that holds";
  return search.evaluations == 1 ? "the input was rejected" : "every input was rejected";
}

}  // namespace

std::string brief(double value) {
  const double size = std::abs(value);
  if (size == 0 || !std::isfinite(size) || (size >= 1e-3 && size < 99999.5)) {
    return fmt::format("{:.{}g}", value, size < 1 ? 4 : 5);
  }
  const std::string text = fmt::format("{:.3e}", value);
  const std::size_t e = text.find('e');
  std::size_t end = text.find_last_not_of('0', e - 1);
  if (text[end] == '.') --end;
  return fmt::format("{}e{}", text.substr(0, end + 1), std::stoi(text.substr(e + 1)));
}

std::string grouped(std::int64_t count) {
  std::string text = std::to_string(count);
  for (int at = static_cast<int>(text.size()) - 3; at > (count < 0 ? 1 : 0); at -= 3) {
    text.insert(at, ",");
  }
  return text;
}

std::string printable(std::string_view text) {
  std::string safe;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t length = character_length(text.substr(i));
    const std::string_view letter = text.substr(i, length);
    const bool control =
        (letter < " " && letter != "\n") || (letter >= "\x7f" && letter < "\u00a0");
    const bool barred_from_xml = letter == "\xef\xbf\xbe" || letter == "\xef\xbf\xbf";
    safe += length > 0 && !control && !barred_from_xml ? letter : (letter == "\t" ? " " : "?");
    i += std::max<std::size_t>(length, 1);
  }
  return safe;
}

std::string to_text(const ParameterValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string title_of(const TargetSummary& target) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : target.parameters) {
    const double* real = std::get_if<double>(&value);
    settings.push_back(fmt::format("{}={}", name, real != nullptr ? brief(*real) : to_text(value)));
  }
  if (target.precision != Precision::binary64) {
    settings.push_back(fmt::format("{} precision", format_of(target.precision).name));
  }
  if (settings.empty()) return target.name;
  return fmt::format("{} ({})", target.name, fmt::join(settings, ", "));
}

std::string verdict(const Report& report) {
  std::vector<std::string> clauses;
  for (const Finding& finding : report.findings) {
    const std::string clause = fmt::format("it {}", deed_of(finding.kind));
    const bool told = std::count(clauses.begin(), clauses.end(), clause) > 0;
    if (!told && !(finding.kind == FindingKind::threshold && report.worst))
      clauses.push_back(clause);
  }
  if (report.worst) clauses.push_back(value_clause(report));
  if (clauses.empty()) clauses.push_back(nothing_clause(report.search));
  const std::string_view opening = report.findings.empty() ? "" : "Finding in ";
  return fmt::format("{}{}: {}.", opening, title_of(report.target), fmt::join(clauses, "; "));
}

std::string to_text(const Search& search) {
  constexpr std::array<std::string_view, 7> endings{
      "until it converged",      "the whole budget",
      "until time ran out",      "until the value asked for was reached",
      "until the first finding", "until it was interrupted",
      "with no search"};
  std::string text =
      fmt::format("{} with seed {}: {} evaluation{} in {:.2f} s, {}", search.optimizer, search.seed,
                  grouped(search.evaluations), search.evaluations == 1 ? "" : "s", search.seconds,
                  endings[static_cast<std::size_t>(search.stop)]);
  if (search.rejected > 0) text += fmt::format("; {} rejected", grouped(search.rejected));
  return text;
}

std::string to_text(const Verification& verification) {
  std::string text(name_of(verification.status));
  if (verification.status == Status::proved && verification.lower && verification.upper) {
    text +=
        fmt::format(": the value is at least {} and at most {}",
                    lower_bound_text(*verification.lower), upper_bound_text(*verification.upper));
  } else if (verification.value) {
    text += fmt::format(": {} in {}-bit arithmetic", *verification.value, verification.bits);
  } else if (verification.status == Status::replayed) {
    text += ": the same bits in a fresh process";
  }
  return verification.note.empty() ? text : fmt::format("{} ({})", text, verification.note);
}

std::string to_text(const Conditioning& details) {
  std::string text = details.input + ": ";
  if (details.condition) {
    text += std::isinf(*details.condition)
                ? "singular, "
                : fmt::format("condition number {}, ", brief(*details.condition));
  }
  if (details.smallest == details.largest) return text + "magnitude " + brief(details.largest);
  return text + fmt::format("magnitudes {} to {}", brief(details.smallest), brief(details.largest));
}

std::string to_text(const Neighbourhood& neighbourhood) {
  if (!neighbourhood.nearby_value) return "no value: " + neighbourhood.note;
  std::string text = neighbourhood.robust ? "robust: nearby inputs are bad too"
                                          : "a needle: nearby inputs are far less bad";
  text += fmt::format(" (median {})", brief(*neighbourhood.nearby_value));
  if (neighbourhood.noise) text += fmt::format("; noise {}", brief(*neighbourhood.noise));
  if (!neighbourhood.noise) return text + "; no noise level, since " + neighbourhood.note;
  return neighbourhood.note.empty() ? text : fmt::format("{}; {}", text, neighbourhood.note);
}

std::string to_text(const Finding& finding) {
  std::string text(name_of(finding.kind));
  if (finding.count > 1) text += fmt::format(", seen {} times", grouped(finding.count));
  if (!finding.reproduced) text += ", but not again in a fresh process";
  if (!finding.message.empty()) text += ": " + finding.message;
  if (finding.kind == FindingKind::memory && !finding.reproduced) {
    text += "; suspect a leak over many evaluations, and not this input";
  }
  return text;
}

std::string replay_command(const Report& report, std::string_view file, std::string_view verb) {
  const std::string path = fmt::format("{}{}", file.starts_with('-') ? "./" : "", file);
  std::string command = fmt::format("worstcase {} {}", verb, shell_word(path));
  if (!report.target.plugin.empty()) command += " --plugin " + shell_word(report.target.plugin);
  if (!report.target.exec.empty()) command += " --exec " + shell_word(report.target.exec);
  return command;
}

}  // namespace worstcase
