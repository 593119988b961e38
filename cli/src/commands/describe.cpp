#include <fmt/format.h>
#include <fmt/ranges.h>

#include <worstcase/plugin.h>
#include <worstcase/reports/text.hpp>

#include "isolation/prober.hpp"
#include "model/structures.hpp"
#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

std::string in_words(const InputInfo& input) {
  const Shape& shape = input.shape;
  std::string text = shape_in_words(input.rank, shape.rows, shape.cols);
  const auto add = [&](bool applies, const std::string& words) {
    if (applies) text += ", " + words;
  };
  for (const Structure& structure : structures)
    add(shape.*structure.member, std::string(structure.adjective));
  add(shape.lower_band < shape.rows - 1 || shape.upper_band < shape.cols - 1,
      fmt::format("bandwidths {} below and {} above", std::min(shape.lower_band, shape.rows - 1),
                  std::min(shape.upper_band, shape.cols - 1)));
  add(shape.lo > -HUGE_VAL || shape.hi < HUGE_VAL,
      fmt::format("in [{}, {}]", brief(shape.lo), brief(shape.hi)));
  add(true, fmt::format("magnitudes {} to {}", brief(shape.smallest), brief(shape.largest)));
  add(!input.start_name.empty(), "starts from " + input.start_name);
  add(!input.start.empty(), "with a start of its own");
  return text;
}

std::string in_words(const ObjectiveInfo& objective) {
  std::vector<std::string> facts;
  if (objective.fails_above) facts.push_back("fails above " + brief(*objective.fails_above));
  const bool generic = objective.kind == WC_EXACT || objective.kind == WC_MEASURED;
  facts.emplace_back(generic ? "any precision" : "double only");
  facts.emplace_back(objective.kind == WC_PLAIN ? "verified by replay" : "verified in MPFR");
  if (objective.lanes) facts.emplace_back("vector lanes");
  const std::string_view gap = objective.description.empty() ? "" : " ";
  return fmt::format("{}{}({})", objective.description, gap, fmt::join(facts, "; "));
}

int run(const Arguments& arguments) {
  const HuntOptions options = hunt_options(arguments);
  const Description target = describe(options.target, options.limits);
  std::string text = target.name + (target.description.empty() ? "" : ": " + target.description);
  text += "\n\nInputs:\n";
  for (const InputInfo& input : target.inputs) {
    text += fmt::format("  {:<16} {}\n", input.name, in_words(input));
  }
  if (!target.parameters.empty()) text += "\nParameters, for --set:\n";
  for (const ParameterInfo& parameter : target.parameters) {
    text += fmt::format("  {:<16} {} ({})\n", parameter.name, to_text(parameter.value),
                        parameter.allowed);
  }
  text += fmt::format("\nObjectives, for --objective (now {}):\n", target.objective().name);
  for (const ObjectiveInfo& objective : target.objectives) {
    text += fmt::format("  {:<16} {}\n", objective.name, in_words(objective));
  }
  text +=
      "Any target also has noise and relative-noise, of its first objective or, as in noise:NAME,\n"
      "of another or of an output.\n";
  print(printable(text));
  return success;
}

const Declare command({"describe",
                       "Show a target's inputs, parameters and objectives",
                       with_settings({target_argument()}, Scope::target),
                       {"worstcase describe condition-estimate --set n=8"},
                       run});

}  // namespace
}  // namespace worstcase::cli
