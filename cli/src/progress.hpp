// What the user sees of, and can do to, a search that is under way.
#pragma once

#include <atomic>

#include <worstcase/hunt.hpp>

namespace worstcase::cli {

/// Shows progress on standard error: a live line in a terminal, and occasional lines in a log.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void show(const Progress& progress);
  /// Removes the live line, so that something else can be printed.
  void clear();

 private:
  bool terminal_;
  bool shown_ = false;
  double next_log_seconds_ = 5;
};

/// From now on the first SIGINT or SIGTERM sets the flag that this returns, and a later one ends
/// the program at once.
const std::atomic<bool>& catch_interrupts();

}  // namespace worstcase::cli
