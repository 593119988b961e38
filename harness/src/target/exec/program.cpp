#include "target/exec/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/text.hpp>

#include "system/clock.hpp"
#include "system/proc.hpp"
#include "system/signals.hpp"
#include "target/exec/waiting.hpp"

namespace worstcase {
namespace {

constexpr std::size_t longest_answer = 1 << 20;
constexpr int patience_milliseconds = 20;
constexpr std::string_view unflushed =
    "the program answered only when its input was closed: it must flush its output after each "
    "line, as with print(x, flush=True), fflush(stdout) or flush(6)";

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

/// Those that are not blank, trimmed.
std::vector<std::string_view> whole_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t end; (end = text.find('\n')) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    if (const auto line = trimmed(text.substr(0, end)); !line.empty()) lines.push_back(line);
  }
  return lines;
}

}  // namespace

void Program::start() {
  static const Descriptor lifeline = tie_group_to_worker();
  watch_.begin(Activity::loading);
  watch_.runs_apart = true;
  loading_ = true;
  answers_ = 0;
  signals_at_start_ = ending_signals_received();
  Pipe in;
  Pipe out;
  pid_ = ::fork();
  if (pid_ < 0) cannot_start();
  if (pid_ == 0) {
    ::dup2(in.reading.get(), STDIN_FILENO);
    ::dup2(out.writing.get(), STDOUT_FILENO);
    restore_signals();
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
  // A program that signals its own group whenever it sees this line must not be run for ever.
  constexpr int most_pardons = 3;
  if (!ahead_.empty() && ahead_.front() != line) stop();
  for (int pardons = 0;;) {
    const bool sent = !ahead_.empty();
    if (sent) {
      ahead_.pop_front();
    } else {
      begin_sending(line);
    }
    const bool fresh = pid_ == 0;
    if (fresh) start();
    const std::optional<std::string_view> reply = exchange(line);
    watch_.may_hold_back = false;
    if (reply && (!job_was_signalled() || pardons++ >= most_pardons)) return *reply;
    if (reply) {
      stop();
      continue;
    }
    const int status = wait_for_end();
    const bool untouched = !sent && unread() >= line.size();
    // A program may be written to answer once and end. Then it is run once for each input.
    if (!fresh && untouched && status == 0) continue;
    const Activity doing = !untouched && loading_ ? Activity::evaluating : watch_.activity.load();
    watch_.end();
    await_job_signal(status, signals_at_start_);
    watch_.begin(doing);
    if (!job_was_signalled() || pardons++ >= most_pardons) end_like(status);
    ahead_.clear();
  }
}

/// A batch system signals every process of a job. What the program does after that is no fault of
/// its input, so it is started afresh; the supervisor alone acts on the signal.
bool Program::job_was_signalled() const {
  return ending_signals_received() != signals_at_start_;
}

/// Returns nothing if the program ended instead of answering.
std::optional<std::string_view> Program::exchange(std::string_view line) {
  idle_checks_ = 0;
  if (const auto reply = take_answer()) return reply;
  for (;;) {
    if (!unsent_.empty()) send_some();
    if (unsent_.empty() && !loading_) spin_for_output();
    std::array waits{pollfd{output_.get(), POLLIN, 0}, pollfd{input_.get(), POLLOUT, 0}};
    const int ready =
        ::poll(waits.data(), unsent_.empty() ? 1 : 2, loading_ ? 2 : patience_milliseconds);
    if (loading_ && unread() < line.size()) {
      loading_ = false;
      watch_.begin(Activity::evaluating);
    }
    const bool ended = waits[0].revents != 0 && !receive_some();
    if (ended) received_ += '\n';
    if (const auto reply = take_answer()) return reply;
    if (ended) return std::nullopt;
    if (ready == 0 && !loading_) check_silence();
    // What the program started may hold its output open after its own end.
    siginfo_t ending{};
    if (ready == 0) ::waitid(P_PID, pid_, &ending, WEXITED | WNOHANG | WNOWAIT);
    if (ending.si_pid != 0 && ::poll(waits.data(), 1, 0) == 0) return std::nullopt;
  }
}

std::optional<std::vector<std::string_view>> Program::ask_together(
    std::span<const std::string> lines) {
  const std::string all = fmt::to_string(fmt::join(lines, ""));
  // A program may answer only once, and a pipe holds only so much.
  if (pid_ == 0 || answers_ < 2 || !ahead_.empty() || all.size() > 32768) return std::nullopt;
  begin_sending(all);
  send_some();
  const bool whole = std::exchange(unsent_, {}).empty();
  std::vector<std::string_view> replies;
  for (pollfd wait{output_.get(), POLLIN, 0}; whole && replies.size() < lines.size();) {
    spin_for_output();
    if (::poll(&wait, 1, patience_milliseconds) <= 0 || !receive_some()) break;
    replies = whole_lines(received_);
  }
  const bool trusted = whole && !job_was_signalled();
  if (trusted && replies.size() == lines.size() && received_.ends_with('\n') && unread() <= 1) {
    return replies;
  }
  // With answers missing or to spare, there is no telling which belongs to which line.
  if (!trusted || replies.size() >= lines.size() ||
      waiting_of(pid_, input_) == Waiting::only_for_input) {
    stop();
  } else {
    ahead_.assign(lines.begin(), lines.end());
  }
  return std::nullopt;
}

/// Being woken costs about as much as a small function does, so this process stays awake for a
/// moment, provided that nothing else wants its core.
void Program::spin_for_output() {
  const double began = now();
  if (began - load_checked_at_ > 5e-3) {
    load_checked_at_ = began;
    core_to_spare_ = every_task_has_a_core();
  }
  pollfd wait{output_.get(), POLLIN, 0};
  while (core_to_spare_ && ::poll(&wait, 1, 0) == 0 && now() - began < 200e-6) continue;
}

void Program::stop() {
  ahead_.clear();
  if (pid_ == 0) return;
  for (const int process : process_tree(pid_)) ::kill(process, SIGKILL);
  wait_for_end();
}

void Program::begin_sending(std::string_view text) {
  unsent_ = text;
  received_.clear();
  taken_ = 0;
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

std::optional<std::string_view> Program::take_answer() {
  const std::size_t end = received_.find('\n', received_.find_first_not_of(" \t\r\n", taken_));
  if (end == std::string::npos) return std::nullopt;
  const std::string_view line = trimmed(std::string_view(received_).substr(taken_, end - taken_));
  taken_ = end;
  ++answers_;
  if (ahead_.empty() && !job_was_signalled()) require_nothing_more(line);
  return line;
}

/// A spare line would pair every later answer with the wrong input.
void Program::require_nothing_more(std::string_view line) const {
  const std::string_view more = trimmed(std::string_view(received_).substr(taken_));
  constexpr std::string_view rule =
      "it must print one line, beginning with a number, for each line that it reads, and anything "
      "else on standard error";
  if (!more.empty()) {
    breach(fmt::format("the program printed {} and then {}: {}", excerpt(line),
                       excerpt(more.substr(0, more.find('\n'))), rule));
  }
  if (unread() > 1) {
    breach(fmt::format("the program printed {} before reading its input: {}", excerpt(line), rule));
  }
}

/// A program that has gone back to reading will never answer. Closing its input shows why: at its
/// end it flushes what it had held back.
void Program::check_silence() {
  const Waiting waiting = unread() == 0 ? waiting_of(pid_, input_) : Waiting::not_for_input;
  watch_.may_hold_back = waiting == Waiting::also_for_input && answers_ == 0;
  if (watch_.may_hold_back && watch_.overdue) give_up();
  idle_checks_ = waiting == Waiting::only_for_input ? idle_checks_ + 1 : 0;
  if (idle_checks_ < 3 || job_was_signalled()) return;
  received_.erase(0, std::exchange(taken_, 0));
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
  breach(unflushed);
}

/// For a program whose time is up, and which may be at work or may have held its answer back. Only
/// in the second case does it answer and end as soon as its input is closed. In the first, this
/// waits for the supervisor to see a hang.
void Program::give_up() {
  input_ = Descriptor();
  pollfd wait{output_.get(), POLLIN, 0};
  while (::poll(&wait, 1, -1) < 0 || receive_some()) continue;
  if (!trimmed(received_).empty()) breach(unflushed);
  for (;;) ::pause();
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
