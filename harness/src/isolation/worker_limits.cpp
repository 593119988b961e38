// When a worker has failed, and whether its target is to blame.
#include <fmt/format.h>

#include <algorithm>

#include "isolation/worker.hpp"
#include "isolation/worker_process.hpp"
#include "system/container.hpp"
#include "system/forking.hpp"
#include "system/proc.hpp"

namespace worstcase {
namespace {

[[noreturn]] void refuse_for_memory() {
  const std::optional<std::int64_t> limit = container().memory_bytes();
  throw KilledForMemory(fmt::format(
      "the kernel killed a worker because {}; give the job more memory, or set --memory well "
      "below what it has, so that a target that takes too much is a finding",
      limit ? fmt::format("the container's memory limit of {} MB was reached", *limit >> 20)
            : "the machine ran out of memory"));
}

[[noreturn]] void refuse_for_threads() {
  throw JobError(
      "the target waits without computing, and the calling program has other threads. A worker is "
      "a fork, which lacks those threads and cannot take a lock that they held, so this is not "
      "taken for a hang. Hunt before the threads start, or let the target start its own, or build "
      "it as a plugin and hunt it with the worstcase program");
}

}  // namespace

std::optional<Failure> Worker::check_limits() {
  const double elapsed = now() - checked_at_;
  if (elapsed < check_milliseconds * 0.5e-3) return std::nullopt;
  checked_at_ += elapsed;
  if (std::optional<Failure> hang = check_time(elapsed)) return hang;
  if (!exceeds_memory()) return std::nullopt;
  return Failure{FindingKind::memory,
                 fmt::format("it used more than {} MB", limits_.memory_bytes >> 20)};
}

std::optional<Failure> Worker::check_time(double elapsed) {
  const Activity activity = watch_->activity;
  const std::uint64_t calls = watch_->calls;
  // A long gap means that we were suspended, and the worker probably with us.
  const bool silent = calls == seen_calls_ && activity != Activity::own_work;
  silent_seconds_ = silent ? silent_seconds_ + std::min(elapsed, 0.25) : 0;
  seen_calls_ = calls;
  double allowed = limits_.timeout_seconds;
  if (activity == Activity::loading) allowed = std::max(allowed, 30.0);
  if (activity == Activity::checking) allowed = std::max(5 * allowed, 2.0);
  watch_->overdue = silent_seconds_ > allowed;
  // Time for an interpreter to end.
  const double grace = watch_->may_hold_back ? std::min(allowed, 1.0) : 0;
  if (silent_seconds_ <= allowed + grace) return std::nullopt;
  Failure hang{FindingKind::hang, fmt::format("it gave no answer within {:g} s", allowed)};
  if (!left_threads_ || watch_->runs_apart) return hang;
  if (only_waits(pid_)) {
    kill();
    refuse_for_threads();
  }
  hang.message +=
      "\nif it spins until another thread of the calling program acts: a worker has "
      "none of those threads";
  return hang;
}

bool Worker::exceeds_memory() {
  const std::int64_t room = limits_.memory_bytes - (resident_bytes(pid_) - inherited_bytes_);
  const int child = watch_->child;
  if (room < 0 || child == 0) return room < 0;
  std::int64_t at_most = 0;
  for (const int process : process_tree(child)) at_most += resident_bytes(process);
  const double began = now();
  if (at_most <= room || began < weigh_at_) return false;
  // Twice, since the shares shift if a process starts or ends while they are being read.
  const auto too_large = [&] { return proportional_bytes(process_tree(child)) > room; };
  if (too_large() && too_large()) return true;
  constexpr double pause_per_cost = 20;
  weigh_at_ = now() + pause_per_cost * (now() - began);
  return false;
}

void Worker::require_no_memory_kill(bool by_sigkill) {
  // A target can end in any way when one of its own processes is killed.
  if ((!by_sigkill && !watch_->runs_apart) || container().memory_kills() <= memory_kills_) return;
  kill();
  refuse_for_memory();
}

}  // namespace worstcase
