#include "target/exec/waiting.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "system/proc.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

bool reads(const fs::path& thread, const SystemCall& call, const struct stat& pipe) {
  if (call.number != SYS_read && call.number != SYS_readv) return false;
  struct stat file {};
  const fs::path link = thread / "fd" / std::to_string(call.first_argument);
  return ::stat(link.c_str(), &file) == 0 && file.st_dev == pipe.st_dev &&
         file.st_ino == pipe.st_ino;
}

/// /proc lists POSIX timers, but of `alarm` it shows only the handler.
bool may_have_a_timer(int pid) {
  const std::string status = read_if_there(fmt::format("/proc/{}/status", pid));
  const std::uint64_t caught = number_after("SigCgt:", status, 16).value_or(0);
  return (caught >> (SIGALRM - 1) & 1) != 0 ||
         !read_if_there(fmt::format("/proc/{}/timers", pid)).empty();
}

/// A process whose parent has ended leaves the tree, but stays in the worker's group.
bool has_orphans(std::span<const int> tree) {
  const int worker = ::getpid();
  std::error_code error;
  for (fs::directory_iterator entry("/proc", error), end; entry != end; entry.increment(error)) {
    const int pid = std::atoi(entry->path().filename().c_str());
    if (pid == 0 || pid == worker || ::getpgid(pid) != worker) continue;
    const bool alive = resident_bytes(pid) > 0;
    if (alive && std::find(tree.begin(), tree.end(), pid) == tree.end()) return true;
  }
  return false;
}

}  // namespace

Waiting waiting_of(int pid, const Descriptor& input) {
  struct stat pipe {};
  if (::fstat(input.get(), &pipe) != 0) return Waiting::not_for_input;
  const std::vector<int> tree = process_tree(pid);
  bool reading = false;
  bool may_go_on = false;
  for (const int process : tree) {
    for (const fs::path& thread : threads_of(process)) {
      const std::optional<SystemCall> call = blocking_call(thread);
      if (call && reads(thread, *call, pipe)) {
        reading = true;
      } else if (!call || (call->number != SYS_wait4 && call->number != SYS_waitid)) {
        // A wait for a child is the one other wait whose end can be seen from here.
        may_go_on = true;
      }
    }
  }
  if (!reading) return Waiting::not_for_input;
  may_go_on =
      may_go_on || std::any_of(tree.begin(), tree.end(), may_have_a_timer) || has_orphans(tree);
  return may_go_on ? Waiting::also_for_input : Waiting::only_for_input;
}

}  // namespace worstcase
