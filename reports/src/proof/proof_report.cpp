#include <worstcase/reports/proof_report.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include <worstcase/formats/json.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

constexpr std::array verdict_names{"bounded", "safe", "counterexample", "undecided"};
constexpr std::array quantity_names{"exact_value", "absolute_error", "relative_error"};
constexpr int shown_digits = 10;

Json corners_to_json(const Corners& corners) {
  return {{"lower", arrays_to_json(corners.lower)}, {"upper", arrays_to_json(corners.upper)}};
}

/// "x in [1.9, 2.1]; A in [-1, 1] x [0, 1] x ...", with one interval for entries that all share it.
std::string to_text(const Corners& corners) {
  constexpr std::size_t most_sides = 9;
  std::vector<std::string> inputs;
  for (std::size_t i = 0; i < corners.lower.size(); ++i) {
    const std::vector<double>& lower = corners.lower[i].value.data;
    std::vector<std::string> sides;
    for (std::size_t k = 0; k < lower.size(); ++k) {
      sides.push_back(
          fmt::format("[{}, {}]", lower[k] + 0.0, corners.upper[i].value.data[k] + 0.0));
    }
    if (std::equal(sides.begin() + 1, sides.end(), sides.begin())) sides.resize(1);
    if (sides.size() > most_sides) {
      sides.resize(most_sides);
      sides.back() = "...";
    }
    inputs.push_back(fmt::format("{} in {}", corners.lower[i].name, fmt::join(sides, " x ")));
  }
  return fmt::to_string(fmt::join(inputs, "; "));
}

std::string quantity_in_words(const EnclosureReport& report) {
  const TargetSummary& target = report.hunt.target;
  if (report.quantity == BoundedQuantity::exact_value) {
    return fmt::format("{} in exact arithmetic, without rounding errors", target.objective);
  }
  return fmt::format("the {} rounding error of the algorithm in {} precision",
                     report.quantity == BoundedQuantity::absolute_error ? "absolute" : "relative",
                     format_of(target.precision).name);
}

std::string headline(const EnclosureReport& report) {
  const std::string& objective = report.hunt.target.objective;
  const double threshold = report.hunt.target.fails_above.value_or(Interval::infinity);
  switch (report.verdict) {
    case EnclosureVerdict::bounded:
      return fmt::format("Proved: {} is at most {} on this box.", objective,
                         upper_bound_text(report.upper, shown_digits));
    case EnclosureVerdict::safe:
      return fmt::format("Proved safe: {} is at most {} on this box.", objective, threshold);
    case EnclosureVerdict::counterexample:
      if (report.lower <= threshold) return "Counterexample: the target fails inside this box.";
      return fmt::format("Counterexample: {} exceeds {} inside this box.", objective, threshold);
    case EnclosureVerdict::undecided:
      break;
  }
  if (report.upper == -Interval::infinity) return "Undecided: every input in this box is rejected.";
  if (report.upper == Interval::infinity) return "Undecided: no upper bound could be proved.";
  return fmt::format("Undecided: the threshold {} lies between the bounds.", threshold);
}

struct StopWords {
  std::string_view name;
  std::string_view clause;
};

const StopWords& words_for(EnclosureStop stop) {
  static constexpr std::array words{
      StopWords{"tolerance", "the bounds agree to the tolerance"},
      StopWords{"threshold", "the threshold is decided"},
      StopWords{"boxes", "stopped by --boxes"},
      StopWords{"time", "stopped by --time"},
      StopWords{"resolution", "the highest box cannot be split further"},
      StopWords{"interrupted", "interrupted"},
      StopWords{"failure", "abandoned"}};
  return words[static_cast<std::size_t>(stop)];
}

Array gather(const SolveReport& report, double (*entry)(const VerifiedSolution&, int)) {
  Array array = Array::zeros(report.n, static_cast<int>(report.columns.size()));
  if (array.cols == 1) array.rank = Rank::vector;
  for (int j = 0; j < array.cols; ++j) {
    for (int i = 0; i < report.n; ++i) array(i, j) = entry(report.columns[j], i);
  }
  return array;
}

double certified_bits(const SolveReport& report) {
  double bits = 53;
  for (const VerifiedSolution& column : report.columns)
    bits = std::min(bits, column.normwise_bits());
  return std::floor(10 * bits) / 10;
}

}  // namespace

std::string enclosure_json(const EnclosureReport& report) {
  Report in_box = report.hunt;
  in_box.findings = report.failures;
  Json hunt = Json::parse(to_json(in_box));
  Json json{{"schema", "worstcase-enclosure/1"}, {"target", hunt["target"]}};
  json["verdict"] = verdict_names[static_cast<std::size_t>(report.verdict)];
  json["quantity"] = quantity_names[static_cast<std::size_t>(report.quantity)];
  json["lower"] = number_to_json(report.lower);
  json["upper"] = number_to_json(report.upper);
  json["witness"] = report.witness.empty() ? Json() : arrays_to_json(report.witness);
  json["box"] = corners_to_json(report.box);
  json["method"] = name_of(report.method);
  json["boxes"] = report.boxes;
  json["evaluations"] = report.hunt.search.evaluations;
  json["seconds"] = report.seconds;
  json["stop"] = words_for(report.stop).name;
  if (!report.obstacle.empty()) json["obstacle"] = report.obstacle;
  if (report.unbounded_part) json["unbounded_part"] = corners_to_json(*report.unbounded_part);
  json["findings"] = hunt["findings"];
  json["warnings"] = report.warnings;
  json["environment"] = hunt["environment"];
  return write_json(json);
}

std::string enclosure_text(const EnclosureReport& report) {
  std::string text = headline(report) + "\n\n";
  const auto row = [&](std::string_view label, const std::string& words) {
    text += fmt::format("{:<10}{}\n", label, words);
  };
  row("target", title_of(report.hunt.target));
  row("box", to_text(report.box));
  row("bounded", quantity_in_words(report));
  row("at most", upper_bound_text(report.upper, shown_digits));
  row("reaches", report.witness.empty() ? "no value was proved at any input"
                                        : lower_bound_text(report.lower, shown_digits));
  row("effort", fmt::format("{} evaluations, then {} box{} by the {} method; {}",
                            grouped(report.hunt.search.evaluations), grouped(report.boxes),
                            report.boxes == 1 ? "" : "es", name_of(report.method),
                            words_for(report.stop).clause));
  if (!report.obstacle.empty()) row("obstacle", report.obstacle);
  if (report.unbounded_part) row("where", to_text(*report.unbounded_part));
  for (const std::string& warning : report.warnings) row("warning", warning);
  if (!report.witness.empty())
    text += "\nThe lower bound is reached at\n" + to_text(report.witness);
  for (const Finding& failure : report.failures) {
    text += fmt::format("\n{}\n{}", to_text(failure), to_text(failure.inputs));
  }
  return printable(text);
}

std::string_view SolveReport::failure() const {
  for (const VerifiedSolution& column : columns) {
    if (!column.certified()) return column.failure;
  }
  return {};
}

std::string solve_json(const SolveReport& report) {
  using Solution = const VerifiedSolution&;
  const bool certified = report.failure().empty();
  const auto array = [&](double (*entry)(Solution, int)) {
    return certified ? array_to_json(gather(report, entry)) : Json();
  };
  Json json{{"schema", "worstcase-solve/1"}, {"status", certified ? "certified" : "failed"}};
  if (!certified) json["reason"] = report.failure();
  json["method"] = name_of(report.method);
  json["n"] = report.n;
  json["bits"] = certified_bits(report);
  json["lower"] = array([](Solution x, int i) { return x.enclosure[i].lo; });
  json["upper"] = array([](Solution x, int i) { return x.enclosure[i].hi; });
  json["solution"] = array([](Solution x, int i) { return x.nearest[i]; });
  return write_json(json);
}

std::string solve_text(const SolveReport& report) {
  if (!report.failure().empty()) return fmt::format("Could not certify: {}.\n", report.failure());
  std::string text =
      fmt::format("Certified by {}: A is nonsingular, and x is known to {} bits, normwise.\n\n",
                  name_of(report.method), certified_bits(report));
  for (std::size_t j = 0; j < report.columns.size(); ++j) {
    const std::string column = report.columns.size() > 1 ? fmt::format(",{}", j + 1) : "";
    for (int i = 0; i < report.n; ++i) {
      const Interval x = report.columns[j].enclosure[i];
      text += fmt::format("x({}{}) in [{}, {}]\n", i + 1, column, lower_bound_text(x.lo),
                          upper_bound_text(x.hi));
    }
  }
  return text;
}

}  // namespace worstcase
