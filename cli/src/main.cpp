// The program: finds the command, parses its arguments, and turns errors into exit codes.
#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include <worstcase/error.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/harness/hunting.hpp>
#include <worstcase/reports/text.hpp>

#include "command.hpp"
#include "output.hpp"
#include "parser.hpp"
#include "sources.hpp"

namespace worstcase::cli {
namespace {

std::string overview() {
  std::string text =
      "worstcase searches for the inputs on which a numerical routine does worst.\n\n"
      "Usage: worstcase COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const Command& command : commands()) {
    text += fmt::format("  {:<10} {}\n", command.name, command.summary);
  }
  return text +
         "\nExamples:\n"
         "  worstcase list\n"
         "  worstcase hunt ge-growth --set n=6\n"
         "  worstcase hunt my-target --plugin ./my.so --time 1m --out report.json\n"
         "\nExit codes: 0 no finding, 1 a finding, 2 bad input, 3 could not be done, 130 "
         "interrupted.\n"
         "`worstcase COMMAND --help` tells more; `worstcase --version` gives the version.\n";
}

int dispatch(std::vector<std::string> words) {
  std::sort(commands().begin(), commands().end(),
            [](const Command& a, const Command& b) { return a.name < b.name; });
  if (words.empty()) {
    fmt::print(stderr, "{}", overview());
    return bad_input;
  }
  if (words[0] == "help" && words.size() > 1) words = {words[1], "--help"};
  const std::string name = words[0];
  if (name == "--help" || name == "-h" || name == "help" || name == "--version") {
    print(name == "--version" ? fmt::format("worstcase {}\n", version()) : overview());
    return success;
  }
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    if (command.name != name) continue;
    const std::optional<Arguments> arguments = parse(command, {words.begin() + 1, words.end()});
    if (!arguments) return success;
    protect_sources(*arguments);
    return command.run(*arguments);
  }
  if (name.starts_with('-')) names = {"--help", "--version"};
  throw InputError(unknown_name(name.starts_with('-') ? "option" : "command", name, names));
}

int fail(const std::exception& error, ExitCode code) {
  std::fputs(fmt::format("worstcase: {}\n", printable(error.what())).c_str(), stderr);
  return code;
}

}  // namespace

std::vector<Command>& commands() {
  static std::vector<Command> declared;
  return declared;
}

}  // namespace worstcase::cli

int main(int count, char** words) {
  using namespace worstcase::cli;
  // A file that grows past a quota should be an error like a full disk, not a sudden death.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);
  try {
    return dispatch({words + 1, words + count});
  } catch (const worstcase::InputError& error) {
    return fail(error, bad_input);
  } catch (const std::exception& error) {
    return fail(error, not_done);
  }
}
