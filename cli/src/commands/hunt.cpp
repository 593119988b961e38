#include <fmt/format.h>

#include "hunt/hunting.hpp"
#include "output.hpp"
#include "progress.hpp"
#include "resumption.hpp"
#include "search/cluster.hpp"
#include "studies/shard.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

/// Prints the report of a hunt that `--resume` alone names, and that has nothing left to do.
int show_finished(const Arguments& arguments) {
  const std::string file = *arguments.get("--resume");
  if (!std::filesystem::exists(file)) {
    throw InputError(fmt::format("there is nothing to resume at {}, and no target to hunt", file));
  }
  const Report report = read_report(file);
  warn(fmt::format("nothing to resume: {} has no checkpoint", file));
  Destination(arguments.get("--out").value_or(file)).deliver(report);
  return exit_code_of(report);
}

int run(const Arguments& given, Cluster& cluster) {
  const Resumption resumption(given);
  const Arguments& arguments = resumption.arguments();
  if (given.has("--resume") && !arguments.has("TARGET") && !arguments.has("--exec")) {
    return show_finished(given);
  }
  const HuntOptions whole = hunt_options(arguments);
  const Shard shard = parse_shard(arguments.get("--shard").value_or("1/1"));
  HuntOptions options = share_of(whole, shard);
  const Problem problem = make_problem(options);
  const Destination destination(
      arguments.get("--out").value_or(new_report_file(problem.target.name)));
  ProgressLine line;
  std::optional<Checkpoint> checkpoint = resumption.checkpoint(destination, problem, options, line);
  options.progress = [&](const Progress& progress) { line.show(progress); };
  options.interrupt = &catch_interrupts();
  Report report = hunt(problem, options, std::bind_front(&Cluster::make_executor, &cluster),
                       checkpoint ? &*checkpoint : nullptr)
                      .report;
  line.clear();
  if (arguments.has("--shard")) mark_shard(report, shard, whole.seed);
  destination.deliver(report);
  if (checkpoint && report.search.stop != Stop::interrupted) checkpoint->remove();
  if (checkpoint && report.search.stop == Stop::interrupted) {
    warn(resume_hint(*checkpoint, report));
  }
  return exit_code_of(report);
}

const Declare command(
    {"hunt",
     "Search for the worst input of a target",
     with_settings({target_argument()}, Scope::search,
                   {out_option(),
                    {"--resume", "FILE", "Go on from this checkpoint, or from that of this report"},
                    {"--shard", "I/N", "Do the Ith of N parts, for `worstcase merge`"}}),
     {"worstcase hunt ge-growth --set n=6 --set pivot=rook",
      "worstcase hunt ge-growth --start sine --optimizer mds,ad",
      "worstcase hunt my-lu --plugin ./my.so --time 5m --out report.json"},
     nullptr,
     run});

}  // namespace
}  // namespace worstcase::cli
