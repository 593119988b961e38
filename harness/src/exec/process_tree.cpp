#include "exec/process_tree.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <cstdlib>
#include <filesystem>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>

namespace worstcase {
namespace {

namespace fs = std::filesystem;

/// Empty if the process has ended meanwhile.
std::string read_if_there(const fs::path& file) {
  try {
    return read_file(file);
  } catch (const InputError&) {
    return {};
  }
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

enum class State { busy, idle, reading };

State state_of(const fs::path& thread, ino_t pipe) {
  // "running", or the number of the system call in which it is blocked and then the arguments.
  const std::string call = read_if_there(thread / "syscall");
  char* arguments = nullptr;
  const long number = std::strtol(call.c_str(), &arguments, 10);
  if (arguments == call.c_str()) return State::busy;
  // An interpreter's helper threads sleep on a futex, or wait for signals.
  if (number == SYS_wait4 || number == SYS_waitid || number == SYS_futex ||
      number == SYS_rt_sigtimedwait) {
    return State::idle;
  }
  if (number != SYS_read) return State::busy;
  struct stat file {};
  const fs::path link = thread / "fd" / std::to_string(std::strtol(arguments, nullptr, 16));
  if (::stat(link.c_str(), &file) != 0 || !S_ISFIFO(file.st_mode)) return State::busy;
  return file.st_ino == pipe ? State::reading : State::idle;
}

}  // namespace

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

bool every_task_has_a_core() {
  // "0.20 0.18 0.12 2/80 11206" has two runnable tasks of 80.
  const std::string load = read_if_there("/proc/loadavg");
  const std::size_t field = load.rfind(' ', load.find('/'));
  cpu_set_t cores;
  if (field == std::string::npos || ::sched_getaffinity(0, sizeof cores, &cores) != 0) return false;
  return CPU_COUNT(&cores) > 1 && std::atoi(load.c_str() + field) <= CPU_COUNT(&cores);
}

bool waits_for_input(int pid, const Descriptor& pipe) {
  struct stat ours {};
  if (::fstat(pipe.get(), &ours) != 0) return false;
  bool reading = false;
  for (const int process : process_tree(pid)) {
    for (const fs::path& thread : threads_of(process)) {
      const State state = state_of(thread, ours.st_ino);
      if (state == State::busy) return false;
      reading = reading || state == State::reading;
    }
  }
  return reading;
}

}  // namespace worstcase
