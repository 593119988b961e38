#include <worstcase/harness/hunting.hpp>

#include "output.hpp"
#include "progress.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  HuntOptions options = hunt_options(arguments);
  const Question question = pose(options);
  const Destination destination(
      arguments.get("--out").value_or(new_report_file(question.target.name)));
  ProgressLine line;
  options.progress = [&](const Progress& progress) { line.show(progress); };
  options.interrupt = &catch_interrupts();
  const Report report = hunt(question, options).report;
  line.clear();
  destination.deliver(report);
  return exit_code_of(report);
}

const Declare command({"hunt",
                       "Search for the worst input of a target",
                       with_settings({target_argument()}, Scope::search, {out_option()}),
                       {"worstcase hunt ge-growth --set n=6 --set pivot=rook",
                        "worstcase hunt ge-growth --start sine --optimizer mds,ad",
                        "worstcase hunt my-lu --plugin ./my.so --time 5m --out report.json"},
                       run});

}  // namespace
}  // namespace worstcase::cli
