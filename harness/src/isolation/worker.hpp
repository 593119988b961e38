// A process in which a target may crash, hang or exit without harm.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/formats/descriptor.hpp>

#include "model/watch.hpp"
#include "system/clock.hpp"
#include "target/loaded_target.hpp"

namespace worstcase {

/// The worker's own view of itself.
class WorkerContext {
 public:
  WorkerContext(const TargetSpec& spec, Watch& watch, const Descriptor& socket)
      : spec_(spec), watch_(watch), socket_(socket) {}

  /// The target, loaded when it is first asked for.
  LoadedTarget& target();
  Watch& watch() { return watch_; }
  /// Sends part of the answer ahead, so that it survives a crash.
  void note(const std::string& bytes);

 private:
  const TargetSpec& spec_;
  Watch& watch_;
  const Descriptor& socket_;
  std::unique_ptr<LoadedTarget> target_;
};

struct Reply {
  std::string bytes;  ///< The handler's answer, unless the worker was lost.
  std::vector<std::string> notes;
  /// How the worker was lost, with the input last under evaluation, and what it was doing.
  std::optional<Failure> failure;
  Activity activity = Activity::own_work;
};

/// Serves requests, one at a time, in a forked process. The process starts with the first request,
/// starts anew after a failure, and dies with this object or with the supervisor.
class Worker {
 public:
  /// Runs in the worker. An InputError or JobError from it is thrown again in the supervisor.
  using Handler = std::function<std::string(WorkerContext&, const std::string& request)>;

  Worker(TargetSpec spec, Limits limits, Handler handler);
  Worker(const Worker&) = delete;
  ~Worker();

  void send(const std::string& request);
  bool busy() const { return busy_; }
  /// The reply, if it has come or the worker has been lost. Never blocks. Throws JobError if the
  /// worker was lost before it had called the target, or through no fault of the target.
  std::optional<Reply> poll();
  /// Sleeps until one of the workers may have news, or it is time to check their limits.
  static void wait(std::span<Worker* const> workers, double most_seconds = 1);
  /// Sends a request and waits for its reply.
  Reply call(const std::string& request = {});

  /// Ends the process at once, and returns the notes that it had sent.
  std::vector<std::string> kill();

  void set_timeout(double seconds) { limits_.timeout_seconds = seconds; }
  Watch& watch() const { return *watch_; }
  /// The end of what the target has printed.
  const std::string& output() const { return output_; }

 private:
  void start();
  void read_available();
  std::optional<Reply> take_reply();
  std::optional<Failure> check_limits();
  std::optional<Failure> check_time(double elapsed);
  bool exceeds_memory();
  void require_no_memory_kill(bool by_sigkill);
  Reply lost(Failure failure);

  TargetSpec spec_;
  Limits limits_;
  Handler handler_;
  std::shared_ptr<Watch> watch_;
  int pid_ = 0;
  Descriptor socket_;
  Descriptor printed_;
  bool busy_ = false;
  bool closed_ = false;
  std::string received_;
  std::string output_;
  std::vector<std::string> notes_;
  std::uint64_t seen_calls_ = 0;
  double checked_at_ = 0;
  double silent_seconds_ = 0;
  std::int64_t inherited_bytes_ = 0;
  double weigh_at_ = 0;             ///< When a program's shared pages may next be counted.
  std::uint64_t memory_kills_ = 0;  ///< The container's, when the process started.
  bool left_threads_ = false;       ///< See Fork.
};

/// Runs `task` in a fresh worker; pair it with to_bytes and from_bytes.
Reply run_isolated(const TargetSpec& spec, const Limits& limits,
                   const std::function<std::string(WorkerContext&)>& task);

}  // namespace worstcase
