// The files that hold a command's code: its programs, its scripts and their modules.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

/// A word of a shell command that names a file.
struct NamedFile {
  std::size_t begin;  ///< The word's place in the command, quotes and all.
  std::size_t end;
  std::filesystem::path path;  ///< With links followed.
  bool on_path;                ///< It is a program that the shell finds through PATH.
};

struct CommandFiles {
  std::vector<NamedFile> named;
  /// Scripts and programs nearby that the command or a script mentions, as an import does.
  std::vector<std::filesystem::path> mentioned;
  std::optional<std::string> library_path;  ///< LD_LIBRARY_PATH, if the command sets it.
};

/// Follows quotes, variables of the environment and `cd`, and leaves out files that are written to.
CommandFiles files_of_command(std::string_view command);

}  // namespace worstcase
