#include "exec/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/text.hpp>

#include "exec/process_tree.hpp"

namespace worstcase {
namespace {

constexpr std::size_t longest_answer = 1 << 20;

[[noreturn]] void cannot_start() {
  throw JobError(fmt::format("cannot start the program: {}", std::strerror(errno)));
}

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) cannot_start();
    reading = Descriptor(ends[0]);
    writing = Descriptor(ends[1]);
  }
  Descriptor reading;
  Descriptor writing;
};

/// Has the kernel kill the worker's process group when the worker ends, however it ends, and
/// returns the descriptor whose closing does that. PR_SET_PDEATHSIG would reach the shell alone.
Descriptor tie_group_to_worker() {
  Pipe pipe;
  const int inherited = ::fcntl(pipe.reading.get(), F_DUPFD, 100);
  if (inherited < 0 || ::fcntl(inherited, F_SETOWN, -::getpid()) != 0 ||
      ::fcntl(inherited, F_SETSIG, SIGKILL) != 0 || ::fcntl(inherited, F_SETFL, O_ASYNC) != 0) {
    cannot_start();
  }
  return std::move(pipe.writing);
}

/// Ends this process as the program ended.
[[noreturn]] void end_like(int status) {
  int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  // A shell reports the signal that killed its command as a status of 128 more.
  for (const int fatal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGKILL}) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == 128 + fatal) signal = fatal;
  }
  if (signal != 0) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
  ::_exit(WEXITSTATUS(status));
}

}  // namespace

void Program::start() {
  static const Descriptor lifeline = tie_group_to_worker();
  watch_.begin(Activity::loading);
  loading_ = true;
  Pipe in;
  Pipe out;
  pid_ = ::fork();
  if (pid_ < 0) cannot_start();
  if (pid_ == 0) {
    ::dup2(in.reading.get(), STDIN_FILENO);
    ::dup2(out.writing.get(), STDOUT_FILENO);
    // A batch system sends these to every process of a job; the supervisor alone acts on them.
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_IGN);
    ::execl("/bin/sh", "sh", "-c", command_.c_str(), nullptr);
    ::_exit(127);
  }
  watch_.child = pid_;
  input_ = std::move(in.writing);
  their_input_ = std::move(in.reading);
  output_ = std::move(out.reading);
  ::fcntl(input_.get(), F_SETFL, O_NONBLOCK);
}

std::string_view Program::ask(std::string_view line) {
  for (;;) {
    const bool fresh = pid_ == 0;
    if (fresh) start();
    if (const auto reply = exchange(line)) return *reply;
    const int status = wait_for_end();
    const bool untouched = unread() >= line.size();
    if (!untouched && loading_) watch_.begin(Activity::evaluating);
    // A program may be written to answer once and end. Then it is run once for each input.
    if (fresh || !untouched || status != 0) end_like(status);
  }
}

/// Returns nothing if the program ended instead of answering.
std::optional<std::string_view> Program::exchange(std::string_view line) {
  unsent_ = line;
  received_.clear();
  idle_checks_ = 0;
  for (;;) {
    if (!unsent_.empty()) send_some();
    std::array waits{pollfd{output_.get(), POLLIN, 0}, pollfd{input_.get(), POLLOUT, 0}};
    const int ready = ::poll(waits.data(), unsent_.empty() ? 1 : 2, loading_ ? 2 : 20);
    if (loading_ && unread() < line.size()) {
      loading_ = false;
      watch_.begin(Activity::evaluating);
    }
    const bool ended = waits[0].revents != 0 && !receive_some();
    if (ended) received_ += '\n';
    if (const auto reply = answer()) return reply;
    if (ended) return std::nullopt;
    if (ready == 0 && !loading_) check_silence();
    // What the program started may hold its output open after its own end.
    siginfo_t ending{};
    if (ready == 0) ::waitid(P_PID, pid_, &ending, WEXITED | WNOHANG | WNOWAIT);
    if (ending.si_pid != 0 && ::poll(waits.data(), 1, 0) == 0) return std::nullopt;
  }
}

void Program::send_some() {
  const ssize_t count = ::write(input_.get(), unsent_.data(), unsent_.size());
  if (count > 0) unsent_.remove_prefix(static_cast<std::size_t>(count));
}

/// Returns false at the end of the output.
bool Program::receive_some() {
  std::array<char, 4096> buffer;
  const ssize_t count = ::read(output_.get(), buffer.data(), buffer.size());
  if (count > 0) received_.append(buffer.data(), static_cast<std::size_t>(count));
  if (received_.size() > longest_answer) {
    breach(fmt::format("the program's answer is over the limit of {} bytes", longest_answer));
  }
  return count > 0 || (count < 0 && errno == EINTR);
}

/// How much of the line the program has yet to take.
std::size_t Program::unread() const {
  int queued = 0;
  ::ioctl(their_input_.get(), FIONREAD, &queued);
  return unsent_.size() + static_cast<std::size_t>(queued);
}

/// The answer, once it is whole. A spare line would pair every later answer with the wrong input.
std::optional<std::string_view> Program::answer() const {
  const std::size_t end = received_.find('\n', received_.find_first_not_of(" \t\r\n"));
  if (end == std::string::npos) return std::nullopt;
  const std::string_view line = trimmed(std::string_view(received_).substr(0, end));
  const std::string_view more = trimmed(std::string_view(received_).substr(end));
  constexpr std::string_view rule =
      "it must print one line, beginning with a number, for each line that it reads, and anything "
      "else on standard error";
  if (!more.empty()) {
    breach(fmt::format("the program printed {} and then {}, which is not a number alone: {}",
                       excerpt(line), excerpt(more.substr(0, more.find('\n'))), rule));
  }
  if (unread() > 1) {
    breach(fmt::format("the program printed {} before reading its input: {}", excerpt(line), rule));
  }
  return line;
}

/// A program that has gone back to reading will never answer. Closing its input shows why: at its
/// end it flushes what it had held back.
void Program::check_silence() {
  idle_checks_ = unread() == 0 && waits_for_input(pid_, input_) ? idle_checks_ + 1 : 0;
  if (idle_checks_ < 3) return;
  if (!trimmed(received_).empty()) {
    breach(fmt::format("the program printed {} but no newline after it, or did not flush that",
                       excerpt(received_)));
  }
  watch_.begin(Activity::checking);
  input_ = Descriptor();
  pollfd wait{output_.get(), POLLIN, 0};
  while (trimmed(received_).empty() && ::poll(&wait, 1, 1000) > 0 && receive_some()) continue;
  if (trimmed(received_).empty()) {
    breach(
        "the program read a line and waits for more without answering: it must read one line "
        "at a time, print a number for each on standard output, and flush it");
  }
  breach(
      "the program answered only when its input was closed: it must flush its output after "
      "each line, as with print(x, flush=True), fflush(stdout) or flush(6)");
}

int Program::wait_for_end() {
  int status = 0;
  while (::waitpid(pid_, &status, 0) < 0 && errno == EINTR) continue;
  watch_.child = pid_ = 0;
  return status;
}

void Program::breach(std::string_view complaint) const {
  watch_.breach[complaint.copy(watch_.breach, sizeof watch_.breach - 1)] = '\0';
  watch_.begin(Activity::evaluating);
  ::_exit(1);
}

}  // namespace worstcase
