// A command of the program. Each declares itself, in a file of its own, with a static Declare.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {
class Cluster;
}

namespace worstcase::cli {

enum ExitCode { success = 0, finding = 1, bad_input = 2, not_done = 3, interrupted = 130 };

struct Option {
  /// "--evals" for an option, "TARGET" for a positional argument.
  std::string name;
  /// What an option's value is called in the help; empty for a flag.
  std::string value;
  std::string help;
  bool repeats = false;
  bool required = false;
};

/// What was given, by the names of the options. A flag that was given has the value "true".
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>, std::less<>> given)
      : given_(std::move(given)) {}

  bool has(std::string_view name) const { return given_.contains(name); }
  std::vector<std::string> all(std::string_view name) const {
    return has(name) ? given_.find(name)->second : std::vector<std::string>{};
  }
  std::optional<std::string> get(std::string_view name) const {
    return has(name) ? std::optional(given_.find(name)->second.back()) : std::nullopt;
  }

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> given_;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;
  /// Returns the exit code, or throws InputError or JobError.
  std::function<int(const Arguments&)> run;
  /// Instead of `run`, for a command whose searches the ranks of an MPI job share.
  std::function<int(const Arguments&, Cluster&)> run_on_ranks;
};

std::vector<Command>& commands();

struct Declare {
  explicit Declare(Command command) { commands().push_back(std::move(command)); }
};

}  // namespace worstcase::cli
