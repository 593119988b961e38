#include "system/dependencies.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <link.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <set>
#include <sstream>

#include <worstcase/formats/descriptor.hpp>

namespace worstcase {
namespace {

/// What the loader prints of the file, as for ldd.
std::optional<std::string> trace(const std::filesystem::path& file,
                                 const std::optional<std::string>& library_path) {
  Dl_info loader{};
  std::array<int, 2> ends{};
  if (::dladdr(reinterpret_cast<void*>(_r_debug.r_ldbase), &loader) == 0 ||
      ::pipe2(ends.data(), O_CLOEXEC) != 0) {
    return std::nullopt;
  }
  const Descriptor reading(ends[0]);
  Descriptor writing(ends[1]);
  std::vector<const char*> environment{"LD_TRACE_LOADED_OBJECTS=1"};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("LD_VERBOSE=")) environment.push_back(*variable);
  }
  environment.push_back(nullptr);
  const std::string path = std::filesystem::absolute(file);
  std::vector<const char*> arguments{loader.dli_fname, path.c_str(), nullptr};
  if (library_path)
    arguments.insert(arguments.begin() + 1, {"--library-path", library_path->c_str()});
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, writing.get(), STDOUT_FILENO);
  ::posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  int pid = 0;
  const int error =
      ::posix_spawn(&pid, loader.dli_fname, &actions, nullptr, const_cast<char**>(arguments.data()),
                    const_cast<char**>(environment.data()));
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return std::nullopt;
  writing = Descriptor();
  std::string text;
  std::array<char, 4096> buffer;
  for (ssize_t count = 0; (count = ::read(reading.get(), buffer.data(), buffer.size())) != 0;) {
    if (count < 0 && errno != EINTR) break;
    if (count > 0) text.append(buffer.data(), static_cast<std::size_t>(count));
  }
  int status = 0;
  while (::waitpid(pid, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0 && !text.empty() ? std::optional(text) : std::nullopt;
}

}  // namespace

std::optional<std::vector<Dependency>> dependencies_of(
    const std::filesystem::path& file, const std::optional<std::string>& library_path) {
  const std::optional<std::string> text = trace(file, library_path);
  if (!text) return std::nullopt;
  std::vector<Dependency> dependencies;
  std::istringstream lines(*text);
  // "\tNAME => PATH (0xADDRESS)", "\tPATH (0xADDRESS)" or "\tNAME => not found".
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with(" => not found")) return std::nullopt;
    const std::size_t address = line.rfind(" (0x");
    if (address == std::string::npos || line.starts_with("\tlinux-")) continue;
    line = line.substr(1, address - 1);
    const std::size_t arrow = line.find(" => ");
    std::error_code error;
    const auto path =
        std::filesystem::canonical(line.substr(arrow == line.npos ? 0 : arrow + 4), error);
    if (error) return std::nullopt;
    dependencies.push_back({line.substr(0, arrow), path});
  }
  return dependencies;
}

std::vector<std::string> mapped_code(int pid) {
  std::set<std::string> files;
  std::ifstream maps(fmt::format("/proc/{}/maps", pid));
  // "ADDRESSES r-xp OFFSET DEVICE INODE PATH"
  for (std::string line; std::getline(maps, line);) {
    const std::size_t path = line.find('/');
    const bool code = line[line.find(' ') + 3] == 'x';
    if (code && path != line.npos && !line.ends_with(" (deleted)")) files.insert(line.substr(path));
  }
  return {files.begin(), files.end()};
}

bool is_runtime(std::string_view name) {
  constexpr std::array<std::string_view, 9> stems{"ld-linux",      "libc.so",   "libdl.so",
                                                  "libpthread.so", "librt.so",  "libgcc_s.so",
                                                  "libstdc++.so",  "libc++.so", "libc++abi.so"};
  name.remove_prefix(name.rfind('/') + 1);
  return std::any_of(stems.begin(), stems.end(),
                     [&](std::string_view stem) { return name.starts_with(stem); });
}

}  // namespace worstcase
