#include "hunt/hunting.hpp"
#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  const HuntOptions options = hunt_options(arguments);
  const Problem problem = make_problem(options);
  const Destination destination(arguments.get("--out"));
  std::string printed;
  Report report = evaluate_once(problem, problem.start, &printed);
  report.search.seed = options.seed;
  show_printed(printed);
  destination.deliver(report);
  return exit_code_of(report);
}

const Declare command({"eval",
                       "Evaluate a target once, and verify the value",
                       with_settings({target_argument()}, Scope::point, {out_option()}),
                       {"worstcase eval ge-growth --start sine",
                        "worstcase eval ge-growth --start '[1 1; -1 1]'",
                        "worstcase eval linear-solve --start A=matrix.mtx --start b=ones"},
                       run});

}  // namespace
}  // namespace worstcase::cli
