#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>

#include "output.hpp"
#include "progress.hpp"
#include "studies/enclosure.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

EncloseOptions enclose_options(const Arguments& arguments) {
  EncloseOptions options;
  options.hunt = hunt_options(arguments, options.hunt);
  options.box = arguments.all("--box");
  if (const auto name = arguments.get("--method")) {
    const std::array<std::string, 4> names{"natural", "mean-value", "affine", "taylor"};
    const std::optional<EnclosureMethod> method = enclosure_method_named(*name);
    if (!method) throw InputError(unknown_name("method", *name, names));
    options.method = *method;
  }
  if (const auto boxes = arguments.get("--boxes"))
    options.boxes = parse_count("--boxes", *boxes, 1);
  if (const auto gap = arguments.get("--gap")) options.gap = parse_real("--gap", *gap);
  return options;
}

int run(const Arguments& arguments) {
  EncloseOptions options = enclose_options(arguments);
  const Destination destination(arguments.get("--out"));
  options.hunt.interrupt = &catch_interrupts();
  const EnclosureReport report = enclose(options);
  destination.deliver(enclosure_json(report), enclosure_text(report));
  if (report.stop == EnclosureStop::interrupted) return interrupted;
  if (report.verdict == EnclosureVerdict::counterexample) return finding;
  return report.verdict == EnclosureVerdict::undecided ? not_done : success;
}

const Declare command(
    {"enclose",
     "Prove bounds on a small target's worst case over a box",
     with_settings({target_argument()}, Scope::point,
                   {{"--box", "[INPUT=]LO:HI",
                     "The range of all inputs, of one, or of an entry such as A(1,2)", true},
                    {"--method", "M", "natural, mean-value, affine (the default) or taylor"},
                    {"--boxes", "N", "The budget in boxes (1e5)"},
                    {"--gap", "G", "Without a threshold, stop at this relative gap (1e-3)"},
                    {"--evals", "N", "The budget of the hunt for a lower bound (1e5)"},
                    {"--time", "10s", "The time for the hunt, and again for the boxes"},
                    {"--jobs", "J", "Worker processes for the hunt; all cores by default"},
                    out_option()}),
     {"worstcase enclose horner",
      "worstcase enclose ge-growth --set n=2 --box -1:1 --box 'A(1,1)=1' --fail-above 2.001"},
     run});

}  // namespace
}  // namespace worstcase::cli
