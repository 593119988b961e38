#include "isolation/worker_process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "system/launch.hpp"
#include "system/signals.hpp"

namespace worstcase {
namespace {

bool send_all(const Descriptor& socket, const void* data, std::size_t size) {
  for (const char* next = static_cast<const char*>(data); size > 0;) {
    const ssize_t sent = ::send(socket.get(), next, size, MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) return false;
    next += sent;
    size -= static_cast<std::size_t>(sent);
  }
  return true;
}

bool receive_all(const Descriptor& socket, void* data, std::size_t size) {
  for (char* next = static_cast<char*>(data); size > 0;) {
    const ssize_t count = ::recv(socket.get(), next, size, MSG_WAITALL);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    next += count;
    size -= static_cast<std::size_t>(count);
  }
  return true;
}

void detach_from(int supervisor, const Descriptor& printed) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() != supervisor) ::_exit(0);
  // A group of its own keeps Ctrl-C away, and lets the supervisor end what the target starts.
  ::setpgid(0, 0);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPIPE, SIGCHLD}) {
    std::signal(signal, SIG_DFL);
  }
  // A batch system sends these to every process of a job; the supervisor alone acts on them.
  count_ending_signals();
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  const rlimit no_core{0, 0};
  ::setrlimit(RLIMIT_CORE, &no_core);
  const Descriptor nothing(::open("/dev/null", O_RDONLY));
  ::dup2(nothing.get(), STDIN_FILENO);
  ::dup2(printed.get(), STDOUT_FILENO);
  ::dup2(printed.get(), STDERR_FILENO);
  for (const char* name : {"OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"}) ::setenv(name, "1", 1);
  forget_launcher();
  // A target that calls exit must not run the supervisor's destructors and exit handlers.
  const auto leave = [](int status, void* /*unused*/) {
    std::fflush(stdout);
    ::_exit(status);
  };
  ::on_exit(leave, nullptr);
}

}  // namespace

bool send_message(const Descriptor& socket, Message kind, const std::string& bytes) {
  const Envelope envelope{kind, bytes.size()};
  const std::string whole =
      std::string(reinterpret_cast<const char*>(&envelope), sizeof envelope) + bytes;
  return send_all(socket, whole.data(), whole.size());
}

LoadedTarget& WorkerContext::target() {
  if (!target_) {
    watch_.begin(Activity::loading);
    target_ = load_target(spec_, watch_);
    watch_.end();
  }
  return *target_;
}

void WorkerContext::note(const std::string& bytes) {
  send_message(socket_, Message::note, bytes);
}

void serve(int supervisor, const Descriptor& socket, const Descriptor& printed,
           const TargetSpec& spec, Watch& watch, const Worker::Handler& handler) {
  detach_from(supervisor, printed);
  WorkerContext context(spec, watch, socket);
  for (Envelope envelope{}; receive_all(socket, &envelope, sizeof envelope);) {
    std::string bytes(envelope.size, '\0');
    if (!receive_all(socket, bytes.data(), bytes.size())) break;
    Message kind = Message::job_error;
    try {
      bytes = handler(context, bytes);
      kind = Message::answer;
    } catch (const InputError& error) {
      bytes = error.what();
      kind = Message::input_error;
    } catch (const std::exception& error) {
      bytes = error.what();
    } catch (...) {
      bytes = "an unknown exception in a worker";
    }
    watch.end();
    std::fflush(stdout);
    if (!send_message(socket, kind, bytes)) break;
  }
  ::_exit(0);
}

}  // namespace worstcase
