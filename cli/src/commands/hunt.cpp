#include <fmt/format.h>
#include <unistd.h>

#include <cctype>
#include <ctime>

#include <worstcase/harness/hunting.hpp>

#include "output.hpp"
#include "progress.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

/// A name that no other hunt takes, even one that began in the same second.
std::string new_report_file(std::string target) {
  for (char& c : target) c = std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : '-';
  const std::time_t time = std::time(nullptr);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", std::localtime(&time));
  return fmt::format("worstcase-out/{:.100}-{}-{}.json", target, stamp.data(), ::getpid());
}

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
