#include "system/signals.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace worstcase {
namespace {

/// A shell reports the signal that killed its command as a status of this much more.
constexpr int shell_offset = 128;

std::atomic<int> ending_signals = 0;

}  // namespace

void count_ending_signals() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { ++ending_signals; });
}

int ending_signals_received() {
  return ending_signals;
}

void restore_signals() {
  for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
}

void await_job_signal(int status, int signals_before) {
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - shell_offset;
  // A program may catch the signal and exit with any status, but most exits have other causes.
  int milliseconds = WIFEXITED(status) ? 20 : 0;
  if (signal == SIGTERM || signal == SIGINT) milliseconds = 500;
  while (milliseconds-- > 0 && ending_signals_received() == signals_before) ::usleep(1000);
}

void end_like(int status) {
  int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  for (const int fatal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGKILL}) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == shell_offset + fatal) signal = fatal;
  }
  if (signal != 0) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  ::_exit(WEXITSTATUS(status));
}

}  // namespace worstcase
