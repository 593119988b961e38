// Forking a program that has threads. The child has none of them, but still has their records.
#pragma once

namespace worstcase {

struct Fork {
  int pid = 0;  ///< As `fork` returns it.
  /// In the parent: whether it has other threads, on which a target may count.
  bool left_threads = false;
};

/// Forks so that OpenBLAS and OpenMP work in the child.
Fork fork_worker();

/// Declares that no target counts on the threads that this process has now.
void disregard_present_threads();

/// Watches a process for a moment, and tells whether it sleeps or yields rather than computes.
bool only_waits(int pid);

}  // namespace worstcase
