// The memory that a worker shares with its supervisor.
#pragma once

#include <atomic>
#include <cstdint>

#include <worstcase/optimizers/evaluator.hpp>

#include "model/description.hpp"

namespace worstcase {

/// What a worker is doing, which decides what its death or silence means.
enum class Activity { own_work, loading, evaluating, evaluating_lanes, checking };

/// Written by the worker and read by the supervisor, so that a crash loses nothing. Pages that are
/// never touched cost nothing.
struct Watch {
  Meter meter;
  std::atomic<Activity> activity;
  std::atomic<std::uint64_t> calls;  ///< Into the target: while this moves, it is not hanging.
  std::atomic<int> child;            ///< Its memory and its descendants' count too; or 0.
  std::atomic<bool> runs_apart;      ///< The target has started processes to run in.
  /// A target that has never answered is reading again, though it may also be at work. When its
  /// time is up the supervisor says `overdue`, and leaves the worker a moment to find out which.
  std::atomic<bool> may_hold_back;
  std::atomic<bool> overdue;
  /// How the target broke the protocol, if that is why the worker ended.
  char breach[1024];
  std::atomic<int> entry_count;
  /// The episode's best variables are whole in this slot, while the other is being written.
  std::atomic<int> best_slot;
  std::atomic<double> best_value[2];
  double entries[most_input_entries];  ///< Under evaluation.
  double best[2][most_input_entries];

  void begin(Activity next) {
    calls.store(calls.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    activity.store(next, std::memory_order_release);
  }
  void end() { activity.store(Activity::own_work, std::memory_order_release); }
};

}  // namespace worstcase
