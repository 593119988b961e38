#include "isolation/worker.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>

#include "isolation/worker_process.hpp"
#include "system/container.hpp"
#include "system/forking.hpp"
#include "system/proc.hpp"

namespace worstcase {
namespace {

constexpr std::size_t kept_output = 4096;

[[noreturn]] void cannot_start() {
  throw JobError(fmt::format("cannot start a worker: {}", std::strerror(errno)));
}

std::shared_ptr<Watch> shared_watch() {
  void* memory = ::mmap(nullptr, sizeof(Watch), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) cannot_start();
  return {new (memory) Watch, [](Watch* watch) { ::munmap(watch, sizeof(Watch)); }};
}

Failure failure_of(const siginfo_t& ending) {
  if (ending.si_code == CLD_EXITED) {
    return {FindingKind::exit, fmt::format("it exited with status {}", ending.si_status)};
  }
  const char* name = ::sigabbrev_np(ending.si_status);
  return {FindingKind::crash, fmt::format("it was killed by SIG{} ({})", name ? name : "NAL",
                                          ::strsignal(ending.si_status))};
}

std::string last_line(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \r\n") + 1);
  text = text.substr(text.rfind('\n') + 1);
  return std::string(text.substr(text.size() - std::min<std::size_t>(text.size(), 500)));
}

}  // namespace

Worker::Worker(TargetSpec spec, Limits limits, Handler handler)
    : spec_(std::move(spec)),
      limits_(limits),
      handler_(std::move(handler)),
      watch_(shared_watch()) {}

Worker::~Worker() {
  kill();
}

void Worker::start() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) cannot_start();
  socket_ = Descriptor(ends[0]);
  const Descriptor their_socket(ends[1]);
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) cannot_start();
  printed_ = Descriptor(ends[0]);
  const Descriptor their_output(ends[1]);
  ::fcntl(printed_.get(), F_SETFL, O_NONBLOCK);
  watch_->end();
  watch_->calls = 0;
  watch_->child = 0;
  watch_->runs_apart = false;
  watch_->may_hold_back = false;
  watch_->overdue = false;
  watch_->breach[0] = '\0';
  watch_->entry_count = 0;
  closed_ = false;
  received_.clear();
  output_.clear();
  // A large program that hunts through the library shares its own pages with the worker.
  const int supervisor = ::getpid();
  inherited_bytes_ = resident_bytes(supervisor);
  memory_kills_ = container().memory_kills();
  const auto [pid, left_threads] = fork_worker();
  if (pid < 0) cannot_start();
  if (pid == 0) serve(supervisor, their_socket, their_output, spec_, *watch_, handler_);
  pid_ = pid;
  left_threads_ = left_threads;
}

void Worker::send(const std::string& request) {
  if (pid_ == 0) start();
  busy_ = true;
  notes_.clear();
  checked_at_ = now();
  silent_seconds_ = 0;
  // If the worker has gone, the next poll finds out how.
  send_message(socket_, Message::request, request);
}

void Worker::read_available() {
  std::array<char, 65536> buffer;
  ssize_t count = 0;
  while ((count = ::recv(socket_.get(), buffer.data(), buffer.size(), MSG_DONTWAIT)) > 0) {
    received_.append(buffer.data(), static_cast<std::size_t>(count));
  }
  closed_ = closed_ || count == 0 || (errno != EAGAIN && errno != EINTR);
  // One pipeful at a time, or a target that never stops printing would keep us here.
  count = ::read(printed_.get(), buffer.data(), buffer.size());
  if (count > 0) output_.append(buffer.data(), static_cast<std::size_t>(count));
  if (output_.size() > kept_output) output_.erase(0, output_.size() - kept_output);
}

std::optional<Reply> Worker::take_reply() {
  for (Envelope envelope{}; received_.size() >= sizeof envelope;) {
    std::memcpy(&envelope, received_.data(), sizeof envelope);
    if (received_.size() - sizeof envelope < envelope.size) break;
    std::string bytes = received_.substr(sizeof envelope, envelope.size);
    received_.erase(0, sizeof envelope + envelope.size);
    if (envelope.kind == Message::note) {
      notes_.push_back(std::move(bytes));
      continue;
    }
    busy_ = false;
    if (envelope.kind == Message::input_error) throw InputError(bytes);
    if (envelope.kind != Message::answer) throw JobError(bytes);
    return Reply{std::move(bytes), std::move(notes_)};
  }
  return std::nullopt;
}

Reply Worker::lost(Failure failure) {
  Reply reply;
  reply.notes = kill();
  reply.activity = watch_->activity;
  const std::string printed = last_line(output_);
  if (!printed.empty()) failure.message += "\nlast output: " + printed;
  if (reply.activity == Activity::loading) {
    throw JobError(fmt::format("the target could not be loaded: {}", failure.message));
  }
  const int count = std::clamp<int>(watch_->entry_count, 0, most_input_entries);
  if (reply.activity == Activity::own_work) {
    // A target that leaks, or that damages the heap, can end its worker between two evaluations.
    if (count == 0 || watch_->calls <= 1) {
      throw JobError(fmt::format("a worker was lost outside the target: {}", failure.message));
    }
    reply.activity = Activity::evaluating;
  }
  failure.entries.assign(watch_->entries, watch_->entries + count);
  reply.failure = std::move(failure);
  return reply;
}

std::optional<Reply> Worker::poll() {
  if (!busy_) return std::nullopt;
  read_available();
  if (std::optional<Reply> reply = take_reply()) return reply;
  siginfo_t ending{};
  const int waited = ::waitid(P_PID, pid_, &ending, WEXITED | WNOHANG | WNOWAIT);
  if (waited != 0 && closed_) {
    require_no_memory_kill(true);
    return lost({FindingKind::crash, "it ended"});
  }
  if (ending.si_pid != 0) {
    require_no_memory_kill(ending.si_code == CLD_KILLED && ending.si_status == SIGKILL);
  }
  if (ending.si_pid != 0 && watch_->breach[0] != '\0') {
    return lost({FindingKind::exception,
                 std::string(watch_->breach, ::strnlen(watch_->breach, sizeof watch_->breach)),
                 {},
                 true});
  }
  if (ending.si_pid != 0) return lost(failure_of(ending));
  if (std::optional<Failure> failure = check_limits()) return lost(std::move(*failure));
  return std::nullopt;
}

std::vector<std::string> Worker::kill() {
  if (pid_ == 0) return {};
  ::kill(-pid_, SIGKILL);
  ::kill(pid_, SIGKILL);
  while (::waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) continue;
  pid_ = 0;
  if (!std::exchange(busy_, false)) return {};
  read_available();
  try {
    if (std::optional<Reply> reply = take_reply()) return std::move(reply->notes);
  } catch (const std::runtime_error&) {
    // The answer is no longer wanted, and nor is an error in its place.
  }
  return std::move(notes_);
}

void Worker::wait(std::span<Worker* const> workers, double most_seconds) {
  std::vector<pollfd> descriptors;
  bool dying = false;
  for (const Worker* worker : workers) {
    if (!worker->busy_) continue;
    dying = dying || worker->closed_;
    if (worker->closed_) continue;
    descriptors.push_back({worker->socket_.get(), POLLIN, 0});
    descriptors.push_back({worker->printed_.get(), POLLIN, 0});
  }
  // A process closes its descriptors a moment before it can be waited for.
  const double seconds = std::min(most_seconds, dying ? 50e-6 : check_milliseconds * 1e-3);
  const timespec pause{0, static_cast<long>(seconds * 1e9)};
  ::ppoll(descriptors.data(), descriptors.size(), &pause, nullptr);
}

Reply Worker::call(const std::string& request) {
  send(request);
  for (Worker* const self = this;;) {
    wait({&self, 1});
    if (std::optional<Reply> reply = poll()) return std::move(*reply);
  }
}

Reply run_isolated(const TargetSpec& spec, const Limits& limits,
                   const std::function<std::string(WorkerContext&)>& task) {
  const auto handler = [&](WorkerContext& context, const std::string&) { return task(context); };
  return Worker(spec, limits, handler).call();
}

}  // namespace worstcase
