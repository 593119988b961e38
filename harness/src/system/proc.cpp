#include "system/proc.hpp"

#include <fmt/format.h>
#include <linux/kcmp.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>

namespace worstcase {

namespace fs = std::filesystem;

std::string read_if_there(const fs::path& file) {
  try {
    return read_file(file);
  } catch (const InputError&) {
    return {};
  }
}

std::optional<std::uint64_t> number_after(std::string_view key, const std::string& text, int base) {
  const std::size_t at = ("\n" + text).find(fmt::format("\n{}", key));
  if (at == std::string::npos) return std::nullopt;
  return std::strtoull(text.c_str() + at + key.size(), nullptr, base);
}

std::vector<fs::path> threads_of(int pid) {
  std::vector<fs::path> threads;
  std::error_code error;
  for (fs::directory_iterator thread(fmt::format("/proc/{}/task", pid), error);
       thread != fs::directory_iterator(); thread.increment(error)) {
    threads.push_back(thread->path());
  }
  return threads;
}

std::vector<int> process_tree(int pid) {
  std::vector<int> tree{pid};
  for (std::size_t next = 0; next < tree.size(); ++next) {
    for (const fs::path& thread : threads_of(tree[next])) {
      const std::string children = read_if_there(thread / "children");
      char* end = const_cast<char*>(children.c_str());
      while (const long child = std::strtol(end, &end, 10)) tree.push_back(static_cast<int>(child));
    }
  }
  return tree;
}

std::optional<SystemCall> blocking_call(const fs::path& thread) {
  // "running", or the number of the call and then its arguments.
  const std::string call = read_if_there(thread / "syscall");
  char* arguments = nullptr;
  const long number = std::strtol(call.c_str(), &arguments, 10);
  if (arguments == call.c_str()) return std::nullopt;
  return SystemCall{number, std::strtol(arguments, nullptr, 16)};
}

std::int64_t resident_bytes(int pid) {
  const std::string pages = read_if_there(fmt::format("/proc/{}/statm", pid));
  const std::size_t second = pages.find(' ');
  if (second == std::string::npos) return 0;
  return std::strtoll(pages.c_str() + second, nullptr, 10) * ::sysconf(_SC_PAGESIZE);
}

std::int64_t proportional_bytes(std::span<const int> processes) {
  std::int64_t bytes = 0;
  for (auto process = processes.begin(); process != processes.end(); ++process) {
    // Between vfork and exec, a child shows all of its parent's memory as its own.
    const auto same_memory = [&](int other) {
      return ::syscall(SYS_kcmp, *process, other, KCMP_VM, 0, 0) == 0;
    };
    if (std::any_of(processes.begin(), process, same_memory)) continue;
    const auto kilobytes =
        number_after("Pss:", read_if_there(fmt::format("/proc/{}/smaps_rollup", *process)));
    bytes += kilobytes ? static_cast<std::int64_t>(*kilobytes) << 10 : resident_bytes(*process);
  }
  return bytes;
}

bool every_task_has_a_core() {
  // "0.20 0.18 0.12 2/80 11206" has two runnable tasks of 80.
  const std::string load = read_if_there("/proc/loadavg");
  const std::size_t field = load.rfind(' ', load.find('/'));
  cpu_set_t cores;
  if (field == std::string::npos || ::sched_getaffinity(0, sizeof cores, &cores) != 0) return false;
  return CPU_COUNT(&cores) > 1 && std::atoi(load.c_str() + field) <= CPU_COUNT(&cores);
}

}  // namespace worstcase
