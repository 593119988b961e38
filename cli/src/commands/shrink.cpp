#include <fmt/format.h>

#include <worstcase/formats/quantities.hpp>

#include "hunt/hunting.hpp"
#include "hunt/shrink.hpp"
#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  const ShrinkOptions options{parse_real("--keep", arguments.get("--keep").value_or("0.5")),
                              parse_count("--evals", arguments.get("--evals").value_or("1e5")),
                              parse_seconds("--time", arguments.get("--time").value_or("30s"))};
  if (!(options.keep > 0 && options.keep <= 1)) {
    throw InputError(fmt::format("--keep is {}, but must be above 0 and at most 1", options.keep));
  }
  const std::string file = *arguments.get("REPORT");
  const Report report = read_report(file);
  if (!report.worst && report.findings.empty()) {
    throw InputError(fmt::format("the report {} holds no input to shrink", file));
  }
  const Problem problem = make_problem(report, arguments);
  for (const Claim& claim : replay(problem, report).claims) {
    if (!claim.holds) throw JobError(fmt::format("{} no longer holds: {}", file, claim.words));
  }
  const Destination destination(
      arguments.get("--out").value_or(new_report_file(report.target.name + "-shrunk")));
  destination.deliver(shrink(problem, options, report));
  return success;
}

const Declare command(
    {"shrink",
     "Simplify a report's input: zeros, small integers, short decimals, a smaller n",
     with_settings({report_argument()}, Scope::limits,
                   {{"--keep", "F", "The part of the value to keep (0.5)"},
                    {"--evals", "N", "The most evaluations for each input (1e5)"},
                    {"--time", "30s", "The most time for each input"},
                    out_option()}),
     {"worstcase shrink report.json --keep 0.9 --out simple.json"},
     run});

}  // namespace
}  // namespace worstcase::cli
