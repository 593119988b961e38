#include <fmt/format.h>

#include <worstcase/numerics/test_matrices.hpp>
#include <worstcase/optimizers/episode.hpp>
#include <worstcase/reports/text.hpp>

#include "isolation/prober.hpp"
#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  std::string text;
  const auto row = [&](std::string_view name, std::string_view description) {
    text += fmt::format("  {:<22} {}\n", name, description);
  };
  text += "Targets:\n";
  for (const auto& [name, words] : list_targets(arguments.all("--plugin"))) row(name, words);
  text += "\nOptimizers:\n";
  row("auto", "the default: all of these, with the budget going to what pays off");
  for (const Described& optimizer : optimizer_catalogue())
    row(optimizer.name, optimizer.description);
  text += "\nStarts that are drawn from the seed:\n";
  for (const Described& start : start_catalogue()) row(start.name, start.description);
  text += "\nStarts that are test matrices:\n";
  for (const TestMatrix& matrix : test_matrices()) row(matrix.name, matrix.formula);
  print(printable(text));
  return success;
}

const Declare command({"list",
                       "List the targets, optimizers and starts",
                       {{"--plugin", "FILE", "Also list this plugin's targets", true}},
                       {"worstcase list --plugin ./my.so"},
                       run});

}  // namespace
}  // namespace worstcase::cli
