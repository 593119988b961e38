// The program: finds the command, parses its arguments, and turns errors into exit codes.
#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include <worstcase/error.hpp>
#include <worstcase/formats/output_files.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/reports/text.hpp>

#include "command.hpp"
#include "hunt/hunting.hpp"
#include "output.hpp"
#include "parser.hpp"
#include "search/cluster.hpp"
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

RankTask rank_task(const Command& command, const Arguments& arguments) {
  if (!command.run_on_ranks) return {};
  // Paths are relative to the folder, so it is part of the command.
  std::error_code ignored;
  RankTask task{command.name + '\0' + std::filesystem::current_path(ignored).string()};
  for (const Option& option : command.options) {
    for (const std::string& value : arguments.all(option.name)) {
      task.search += '\0' + option.name + '=' + value;
    }
  }
  // The shards of a suite may share a folder.
  const bool shares = command.name == "suite" && arguments.has("--shard");
  const std::string out = arguments.get("--out").value_or("-");
  if (!shares && out != "-" && !is_stream(out)) {
    const std::filesystem::path whole = std::filesystem::absolute(out, ignored) / "";
    task.report = std::filesystem::weakly_canonical(whole.parent_path(), ignored);
  }
  return task;
}

int dispatch(std::vector<std::string> words, std::optional<Cluster>& cluster) {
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
    if (cluster.emplace(rank_task(command, *arguments)).serve()) return success;
    protect_sources(*arguments);
    return command.run ? command.run(*arguments) : command.run_on_ranks(*arguments, *cluster);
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
  // It outlives the message of an error, since the launcher may kill this rank once it is gone.
  std::optional<worstcase::Cluster> cluster;
  try {
    const int code = dispatch({words + 1, words + count}, cluster);
    // A rank that has only printed help may be waited for too.
    if (!cluster) cluster.emplace(worstcase::RankTask{});
    return code;
  } catch (const worstcase::InputError& error) {
    return fail(error, bad_input);
  } catch (const std::exception& error) {
    return fail(error, not_done);
  }
}
