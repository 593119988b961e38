// builds/ID/lib/ holds a build's libraries by their names, and builds/ID/root/ a command's files
// under their own paths. These are hard links into files/, where each content is kept once.
#include "suite/build_cache.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/spelling.hpp>

#include "model/environment.hpp"
#include "system/command_files.hpp"
#include "system/dependencies.hpp"
#include "system/elf_file.hpp"
#include "target/code.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

constexpr auto longest_disuse = std::chrono::days(30);
constexpr const char* plugin_copy = "worstcase-plugin.so";
constexpr const char* plugin_group = "worstcase-group.so";

fs::path mirror(const fs::path& build, const fs::path& file) {
  return build / "root" / file.relative_path();
}

bool is_of_system(std::string_view path) {
  return (path.starts_with("/usr/") && !path.starts_with("/usr/local/") &&
          !path.starts_with("/usr/src/")) ||
         path.starts_with("/lib") || path.starts_with("/bin/");
}

/// Puts a copy at `place`. Throws JobError unless the file is still the one that ran.
void copy_into(const fs::path& store, const CodeFile& file, const fs::path& place) {
  const fs::path stored = store / file.hash;
  if (!fs::exists(stored)) {
    std::string bytes(MappedFile(file.path).bytes());
    if (hash_of(bytes) != file.hash) throw JobError(file.path + " has changed during the run");
    drop_folders_of_needed(bytes);
    write_file(stored, bytes);
    fs::permissions(stored, fs::perms::owner_all);
  }
  fs::create_directories(place.parent_path());
  std::error_code error;
  fs::create_hard_link(stored, place, error);
  if (error) fs::copy_file(stored, place);
}

void copy_plugin(const fs::path& store, const Description& target, const fs::path& build) {
  const std::vector<std::string> ours = mapped_code(::getpid());
  std::vector<std::string> needed{plugin_copy};
  copy_into(store, target.code.plugin, build / "lib" / plugin_copy);
  for (const CodeFile& file : target.code.files) {
    // The C runtime and its kin must go with the system's loader.
    if (std::binary_search(ours.begin(), ours.end(), file.path) && is_of_system(file.path))
      continue;
    if (file.name.ends_with(')')) continue;  // The second of its name.
    copy_into(store, file, build / "lib" / file.name);
    needed.push_back(file.name);
  }
  write_file(build / "lib" / plugin_group, library_group(needed, "$ORIGIN"));
}

void copy_command(const fs::path& store, const Code& code, const fs::path& build) {
  for (const CodeFile& file : code.files) {
    if (is_of_system(file.path)) continue;
    copy_into(store, file, mirror(build, file.path));
    if (file.name.find(".so") != std::string::npos)
      copy_into(store, file, build / "lib" / file.name);
  }
}

/// The command with copies in place of its scripts, and of those programs that have changed. An
/// interpreter that is moved may no longer find its library.
std::string old_command(const Problem& problem, const NamedTexts& environment,
                        const fs::path& build) {
  const NamedTexts paths = file_paths(environment);
  const NamedTexts hashes = code_hashes(environment);
  const std::vector<CodeFile>& files = problem.target.code.files;
  std::string command = problem.spec.exec;
  std::vector<NamedFile> named = files_of_command(command).named;
  std::reverse(named.begin(), named.end());
  for (const NamedFile& word : named) {
    const auto file = std::find_if(files.begin(), files.end(),
                                   [&](const CodeFile& one) { return one.path == word.path; });
    const std::string path = file != files.end() ? value_in(paths, file->name) : "";
    if (path.empty() || !fs::exists(mirror(build, path))) continue;
    const bool same = value_in(hashes, file->name) == file->hash;
    if (same && (word.on_path || is_elf(MappedFile(word.path).bytes()))) continue;
    command.replace(word.begin, word.end - word.begin, shell_word(mirror(build, path).string()));
  }
  const char* const inherited = std::getenv("LD_LIBRARY_PATH");
  const std::string folders =
      (build / "lib").string() + (inherited != nullptr ? ":" + std::string(inherited) : "");
  return fmt::format("export LD_LIBRARY_PATH={}; {}", shell_word(folders), command);
}

/// Returns false if the build is not there.
bool mark_as_used(const fs::path& build) {
  std::error_code ignored;
  fs::last_write_time(build, fs::file_time_type::clock::now(), ignored);
  return fs::is_directory(build, ignored);
}

}  // namespace

fs::path BuildCache::folder_for(const TargetSpec& spec, const NamedTexts& environment) const {
  std::string identity;
  for (const auto& [name, hash] : code_hashes(environment)) identity += name + '\0' + hash;
  for (const auto& [name, path] : spec.exec.empty() ? NamedTexts() : file_paths(environment))
    identity += path + '\0';
  return fs::absolute(folder_) / "builds" / digest(identity);
}

void BuildCache::keep(const Problem& problem, const Code& code) const {
  Description as_run = problem.target;
  as_run.code = code;
  const bool command = !problem.spec.exec.empty();
  if (folder_.empty() || (!command && as_run.plugin.empty())) return;
  const fs::path build = folder_for(problem.spec, environment_of(as_run));
  if (mark_as_used(build)) return;
  // What lies here will be run, so it is for its owner alone.
  if (fs::create_directories(folder_)) fs::permissions(folder_, fs::perms::owner_all);
  const fs::path draft = fmt::format("{}.draft-{}", build.string(), ::getpid());
  fs::remove_all(draft);
  fs::create_directories(draft);
  if (command) {
    copy_command(folder_ / "files", code, draft);
  } else {
    copy_plugin(folder_ / "files", problem.target, draft);
  }
  std::error_code beaten;  // By another run with the same code.
  fs::rename(draft, build, beaten);
  fs::remove_all(draft);
}

std::optional<TargetSpec> BuildCache::find(const Problem& problem,
                                           const NamedTexts& environment) const {
  if (folder_.empty()) return std::nullopt;
  TargetSpec spec = problem.spec;
  const fs::path build = folder_for(spec, environment);
  if (!mark_as_used(build)) return std::nullopt;
  if (spec.exec.empty()) {
    spec.plugins = {build / "lib" / plugin_group};
  } else {
    spec.exec = old_command(problem, environment, build);
  }
  return spec;
}

void BuildCache::prune() const {
  if (folder_.empty()) return;
  const auto long_ago = fs::file_time_type::clock::now() - longest_disuse;
  // The folder is the user's choice, so only what has a digest for its name is ours.
  const auto is_stale = [&](const fs::directory_entry& entry) {
    std::error_code error;
    const std::string name = entry.path().stem();
    return name.size() == 16 && name.find_first_not_of("0123456789abcdef") == name.npos &&
           entry.last_write_time(error) < long_ago && !error;
  };
  std::error_code ignored;
  for (const auto& build : fs::directory_iterator(folder_ / "builds", ignored)) {
    if (is_stale(build)) fs::remove_all(build, ignored);
  }
  for (const auto& file : fs::directory_iterator(folder_ / "files", ignored)) {
    if (is_stale(file) && file.hard_link_count(ignored) == 1) fs::remove(file, ignored);
  }
}

}  // namespace worstcase
