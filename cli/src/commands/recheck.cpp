// `replay` and `verify`, which differ only in how far they go.
#include <fmt/format.h>

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "hunt/hunting.hpp"
#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments, Recheck (*check)(const Problem&, const Report&)) {
  const Report report = read_report(*arguments.get("REPORT"));
  const Problem problem = make_problem(report, arguments);
  const Destination destination(arguments.get("--out"));
  const Recheck recheck = check(problem, report);
  show_printed(recheck.printed);
  const bool held = std::all_of(recheck.claims.begin(), recheck.claims.end(),
                                [](const Claim& claim) { return claim.holds; });
  std::string text = fmt::format("The report on {} {}.\n", title_of(report.target),
                                 held ? "holds" : "does not hold");
  for (const Claim& claim : recheck.claims) text += fmt::format("  {}\n", claim.words);
  if (recheck.claims.empty()) text += "  It has no input to run.\n";
  for (const std::string& change :
       environment_changes(report.environment, recheck.report.environment)) {
    text += fmt::format("  {}\n", change);
  }
  destination.deliver(to_json(recheck.report), printable(text));
  return held ? success : finding;
}

std::vector<Option> options() {
  return with_settings({report_argument()}, Scope::limits,
                       {out_option("Write the report as it stands now; - prints it alone")});
}

const Declare replay_declared({"replay",
                               "Run a report's inputs again, and expect the same bits",
                               options(),
                               {"worstcase replay report.json --plugin ./my.so"},
                               [](const Arguments& arguments) { return run(arguments, replay); }});

const Declare verify_declared({"verify",
                               "Check a report in higher precision",
                               options(),
                               {"worstcase verify report.json"},
                               [](const Arguments& arguments) {
                                 return run(arguments, reverify);
                               }});

}  // namespace
}  // namespace worstcase::cli
