#include "system/command_files.hpp"

#include <unistd.h>
#include <wordexp.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <set>
#include <sstream>
#include <utility>

#include "system/elf_file.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_mentioned = 1000;
constexpr std::size_t largest_script = 1 << 20;
constexpr std::string_view operators = ";&|()<>\n";
constexpr std::array<std::string_view, 10> script_extensions{".py", ".m",  ".jl", ".R",   ".sh",
                                                             ".pl", ".rb", ".js", ".lua", ".awk"};

/// Where the word that begins at `at` ends. An operator is a word of one character.
std::size_t end_of_word(std::string_view command, std::size_t at) {
  if (operators.find(command[at]) != operators.npos) return at + 1;
  for (char quote = 0; at < command.size(); ++at) {
    const char c = command[at];
    if (quote == 0 && (c == ' ' || c == '\t' || operators.find(c) != operators.npos)) break;
    if (c == '\\' && quote != '\'') {
      ++at;
    } else if (c == quote || (quote == 0 && (c == '\'' || c == '"'))) {
      quote = c == quote ? 0 : c;
    }
  }
  return std::min(at, command.size());
}

/// The word as the shell would hand it on; empty if that takes a command, or is not one word.
std::string expanded(std::string_view word) {
  wordexp_t words{};
  if (::wordexp(std::string(word).c_str(), &words, WRDE_NOCMD) != 0) return {};
  std::string text = words.we_wordc == 1 ? words.we_wordv[0] : "";
  ::wordfree(&words);
  return text;
}

/// Empty unless it is a regular file.
fs::path file_at(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) ? fs::canonical(path, ignored) : fs::path();
}

fs::path program_on_path(const std::string& name) {
  const char* const variable = std::getenv("PATH");
  std::istringstream folders(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    fs::path file = file_at(fs::path(folder) / name);
    if (!file.empty() && ::access(file.c_str(), X_OK) == 0) return file;
  }
  return {};
}

std::string absolute_folders(const std::string& list, const fs::path& working_folder) {
  std::string absolute;
  std::istringstream folders(list);
  for (std::string folder; std::getline(folders, folder, ':');) {
    absolute += (absolute.empty() ? "" : ":") + fs::absolute(working_folder / folder).string();
  }
  return absolute;
}

bool is_script(const fs::path& file) {
  return std::count(script_extensions.begin(), script_extensions.end(), file.extension()) > 0;
}

/// The runs of characters in a text that could be the name of a file or of a module.
std::set<std::string> names_in(std::string_view text) {
  std::set<std::string> names;
  std::string name;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    const unsigned char c = i < text.size() ? text[i] : ' ';
    if (std::isalnum(c) != 0 || c >= 0x80 || c == '_' || c == '.' || c == '/' || c == '-') {
      name += static_cast<char>(c);
    } else if (!name.empty()) {
      names.insert(std::exchange(name, {}));
    }
  }
  return names;
}

/// Follows mentions from script to script. It knows no language, and so errs towards too many.
class Mentions {
 public:
  explicit Mentions(const std::vector<NamedFile>& named) {
    for (const NamedFile& file : named) seen_.insert(file.path);
  }

  /// A name may lack its extension, which is `extension` or, if that is empty, any script's.
  void scan(std::string_view text, const fs::path& folder, const fs::path& extension) {
    for (const std::string& name : names_in(text)) {
      const fs::path whole = file_at(folder / name);
      const bool local = name.front() != '/' || is_script(whole);
      if (!whole.empty() && local && (is_script(whole) || is_elf(MappedFile(whole).bytes())))
        add(whole);
      const std::string module = name.substr(0, name.find('.'));
      if (module.empty() || module.front() == '/') continue;
      for (const std::string_view ending : script_extensions) {
        if (extension.empty() || extension == ending)
          add(file_at(folder / (module + std::string(ending))));
      }
      if (!file_at(folder / module / "__init__.py").empty()) add_package(folder / module);
    }
  }

  void scan_script(const fs::path& script, const fs::path& working_folder) {
    const MappedFile file(script);
    if (file.bytes().size() > largest_script || file.bytes().find('\0') != std::string::npos)
      return;
    scan(file.bytes(), script.parent_path(), script.extension());
    // Python looks for modules beside the script, and most others in the working folder.
    if (script.extension() != ".py") scan(file.bytes(), working_folder, script.extension());
  }

  std::vector<fs::path> follow(const fs::path& working_folder) && {
    for (std::size_t next = 0; next < found_.size(); ++next) {
      scan_script(fs::path(found_[next]), working_folder);
    }
    return std::move(found_);
  }

 private:
  void add(const fs::path& file) {
    if (file.empty() || found_.size() == most_mentioned) return;
    if (seen_.insert(file).second) found_.push_back(file);
  }

  void add_package(const fs::path& folder) {
    std::set<fs::path> modules;
    std::error_code error;
    for (fs::recursive_directory_iterator next(folder, error), end; next != end;
         next.increment(error)) {
      if (next->path().extension() == ".py") modules.insert(file_at(next->path()));
    }
    for (const fs::path& module : modules) add(module);
  }

  std::set<fs::path> seen_;
  std::vector<fs::path> found_;
};

}  // namespace

CommandFiles files_of_command(std::string_view command) {
  CommandFiles files;
  fs::path folder = ".";
  std::string unnamed;  // The words that name no file.
  std::string_view previous = ";";
  bool expects_program = true;
  for (std::size_t at = 0; (at = command.find_first_not_of(" \t", at)) != command.npos;) {
    const std::size_t end = end_of_word(command, at);
    const std::string_view word = command.substr(at, end - at);
    const std::string text = expanded(word);
    if (operators.find(word.front()) != operators.npos) {
      expects_program = word != "<" && word != ">";
    } else if (previous == "cd") {
      folder /= text;
    } else if (text.starts_with("LD_LIBRARY_PATH=")) {
      files.library_path = absolute_folders(text.substr(text.find('=') + 1), folder);
    } else if (previous != ">" && !text.empty()) {
      const bool on_path = expects_program && text.find('/') == text.npos;
      const fs::path file = on_path ? program_on_path(text) : file_at(folder / text);
      if (!file.empty()) files.named.push_back({at, end, file, on_path});
      if (file.empty()) unnamed += text + " ";
      const bool prefix = text.find('=') != text.npos || text == "exec" || text == "env";
      expects_program = expects_program && prefix;
    }
    previous = word;
    at = end;
  }
  Mentions mentions(files.named);
  mentions.scan(unnamed, folder, {});
  for (const NamedFile& file : files.named) mentions.scan_script(file.path, folder);
  files.mentioned = std::move(mentions).follow(folder);
  return files;
}

}  // namespace worstcase
