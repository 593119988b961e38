#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/text.hpp>

#include "profile_options.hpp"
#include "progress.hpp"
#include "studies/compare.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

void set_variants(const std::vector<std::string>& given, CompareOptions& options) {
  if (given.size() > 1) throw InputError("--vary is given twice, but only one thing can vary");
  const std::string& text = given.front();
  std::size_t at = text.find('=');
  if (at == 0 || at == std::string::npos) {
    throw InputError(
        fmt::format("--vary is '{}', but must be NAME=A,B,..., as in pivot=partial,rook", text));
  }
  options.varied = text.substr(0, at);
  while (at != std::string::npos) {
    const std::size_t next = text.find(',', at + 1);
    options.values.emplace_back(trimmed(std::string_view(text).substr(at + 1, next - at - 1)));
    at = next;
  }
}

int run(const Arguments& arguments) {
  CompareOptions options{hunt_options(arguments)};
  set_variants(arguments.all("--vary"), options);
  options.random_inputs =
      static_cast<int>(parse_count("--random", arguments.get("--random").value_or("50"), 0, 10000));
  options.transformation = transformation_of(arguments, options.hunt.target.precision);
  if (!options.hunt.evaluations && !options.hunt.seconds) {
    options.hunt.evaluations = 50000;
    options.hunt.seconds = 5;
  }
  const ProfileFiles files(arguments);
  options.announce = [](const std::string& subject) { warn("hunting " + subject); };
  options.hunt.interrupt = &catch_interrupts();
  const Comparison comparison = compare(options);
  files.deliver([&] { return comparison_json(comparison); },
                [&] { return profile_svg(comparison.measures, comparison.profile); },
                [&] { return comparison_page(comparison); }, comparison_text(comparison));
  if (comparison.interrupted) return interrupted;
  const bool found = std::any_of(comparison.hunts.begin(), comparison.hunts.end(),
                                 [](const Report& hunt) { return !hunt.findings.empty(); });
  return found || comparison.profile.counts.failures > 0 ? finding : success;
}

const Declare command(
    {"compare",
     "Set variants of a target against each other",
     with_profile_options(with_settings(
         {target_argument(),
          {"--vary", "K=A,B,...", "A parameter, or `objective`, and its values", true, true},
          {"--random", "N", "How many random inputs to include (50)"}},
         Scope::search)),
     {"worstcase compare condition-estimate --vary estimator=linpack,hager,block",
      "worstcase compare ge-growth --vary pivot=partial,rook --evals 1e4 --html pivots.html"},
     run});

}  // namespace
}  // namespace worstcase::cli
