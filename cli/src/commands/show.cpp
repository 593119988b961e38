#include <worstcase/reports/text.hpp>

#include "output.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  const std::string file = *arguments.get("REPORT");
  print(to_text(read_report(file), file));
  return success;
}

const Declare command(
    {"show", "Print a report", {report_argument()}, {"worstcase show report.json"}, run});

}  // namespace
}  // namespace worstcase::cli
