#include <worstcase/error.hpp>
#include <worstcase/reports/columns.hpp>
#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "output.hpp"
#include "overwriting.hpp"

namespace worstcase::cli {
namespace {

void write_page(const ReportFile& shown, const std::string& file) {
  if (file.empty()) throw InputError("--html needs a file name, or - for standard output");
  require_other_file(file, shown.file);
  Destination(file).deliver(
      html::report_page(shown.report, replay_command(shown.report, shown.file)),
      printable(verdict(shown.report) + "\nThe page is " + file + "\n"));
}

int run(const Arguments& arguments) {
  std::vector<ReportFile> reports;
  for (const std::string& file : arguments.all("REPORT"))
    reports.push_back({file, read_report(file)});
  if (arguments.has("--diff") && reports.size() != 2) throw InputError("--diff takes two reports");
  if (const std::optional<std::string> page = arguments.get("--html")) {
    if (reports.size() > 1) throw InputError("--html takes one report");
    write_page(reports[0], *page);
  } else if (reports.size() == 1) {
    print(to_text(reports[0].report, reports[0].file));
  } else {
    if (!arguments.has("--diff")) print(report_table(reports) + (reports.size() == 2 ? "\n" : ""));
    if (reports.size() == 2) print(report_difference(reports[0], reports[1]));
  }
  return success;
}

const Declare command({"show",
                       "Print a report or write its page; tabulate several, or contrast two",
                       {{"REPORT", "", "A report's JSON file", true, true},
                        {"--html", "FILE", "Write a self-contained page"},
                        {"--diff", "", "Of two reports, print the difference without the table"}},
                       {"worstcase show report.json --html report.html",
                        "worstcase show worstcase-out/*.json",
                        "worstcase show before.json after.json"},
                       run});

}  // namespace
}  // namespace worstcase::cli
