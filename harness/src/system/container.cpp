// The files are those of cgroups(7) and of the kernel's admin-guide/cgroup-v2.
#include "system/container.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>

#include "system/proc.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> split(std::string_view text, char mark) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == mark) parts.emplace_back();
    if (c != mark) parts.back() += c;
  }
  return parts;
}

/// The empty controller stands for version 2, whose list is empty.
bool lists(std::string_view controllers, std::string_view controller) {
  const std::vector<std::string> names = split(controllers, ',');
  return std::find(names.begin(), names.end(), controller) != names.end();
}

/// From a line such as "4:cpu,cpuacct:/jobs/7".
std::optional<fs::path> group_of(const fs::path& root, std::string_view controller) {
  for (const std::string& line : split(read_if_there(root / "proc/self/cgroup"), '\n')) {
    const std::vector<std::string> fields = split(line, ':');
    if (fields.size() < 3 || !lists(fields[1], controller)) continue;
    return line.substr(fields[0].size() + fields[1].size() + 2);
  }
  return std::nullopt;
}

/// mountinfo writes a space or a backslash as a backslash and three octal digits.
fs::path unescaped(std::string path) {
  for (std::size_t at = 0; (at = path.find('\\', at)) != std::string::npos; ++at) {
    const long code = std::strtol(path.substr(at + 1, 3).c_str(), nullptr, 8);
    path.replace(at, 4, 1, static_cast<char>(code));
  }
  return path;
}

std::vector<fs::path> folders_of(const fs::path& root, std::string_view controller) {
  const std::optional<fs::path> group = group_of(root, controller);
  if (!group) return controller.empty() ? std::vector<fs::path>{} : folders_of(root, "");
  // "36 31 0:33 SHOWN_GROUP MOUNT_POINT rw ... - TYPE SOURCE CONTROLLERS"
  constexpr std::size_t shown_group = 3;
  constexpr std::size_t mount_point = 4;
  constexpr std::size_t least_fields = 10;
  for (const std::string& line : split(read_if_there(root / "proc/self/mountinfo"), '\n')) {
    const std::vector<std::string> fields = split(line, ' ');
    if (fields.size() < least_fields) continue;
    const std::string& type = fields[fields.size() - 3];
    const bool serves = controller.empty() ? type == "cgroup2"
                                           : type == "cgroup" && lists(fields.back(), controller);
    if (!serves) continue;
    const fs::path below = group->lexically_relative(unescaped(fields[shown_group]));
    if (below.empty() || *below.begin() == "..") continue;
    std::vector<fs::path> folders{root / unescaped(fields[mount_point]).relative_path()};
    for (const fs::path& name : below) {
      if (name != ".") folders.insert(folders.begin(), folders.front() / name);
    }
    return folders;
  }
  return {};
}

}  // namespace

Container::Container(const fs::path& root)
    : cpu_(folders_of(root, "cpu")), memory_(folders_of(root, "memory")) {}

std::optional<int> Container::cores() const {
  std::optional<int> least;
  for (const fs::path& folder : cpu_) {
    // "QUOTA PERIOD", with "max" or -1 for no quota. Version 1 has a file for each.
    const std::string text = read_if_there(folder / "cpu.max") +
                             read_if_there(folder / "cpu.cfs_quota_us") +
                             read_if_there(folder / "cpu.cfs_period_us");
    char* rest = nullptr;
    const long long quota = std::strtoll(text.c_str(), &rest, 10);
    const long long period = std::strtoll(rest, nullptr, 10);
    if (quota <= 0 || period <= 0) continue;
    const auto cores = static_cast<int>(std::min<long long>((quota - 1) / period + 1, INT32_MAX));
    least = std::min(cores, least.value_or(cores));
  }
  return least;
}

std::optional<std::int64_t> Container::memory_bytes() const {
  // For no limit, version 1 writes a number just under 2^63, and version 2 "max".
  constexpr std::int64_t unlimited = std::int64_t{1} << 62;
  std::optional<std::int64_t> least;
  for (const fs::path& folder : memory_) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      const std::int64_t bytes = std::strtoll(read_if_there(folder / file).c_str(), nullptr, 10);
      if (bytes > 0 && bytes < least.value_or(unlimited)) least = bytes;
    }
  }
  return least;
}

std::uint64_t Container::memory_kills() const {
  for (const fs::path& folder : memory_) {
    for (const char* file : {"memory.oom_control", "memory.events"}) {
      if (const auto kills = number_after("oom_kill ", read_if_there(folder / file))) return *kills;
    }
  }
  return 0;
}

const Container& container() {
  static const Container own("/");
  return own;
}

}  // namespace worstcase
