// Episodes spread over the ranks of an MPI job. Rank 0 runs the command, and the others serve it.
#pragma once

#include <memory>

#include <worstcase/harness/executor.hpp>
#include <worstcase/harness/question.hpp>

namespace worstcase {

/// While this exists on rank 0, every hunt of the process uses all ranks. It does nothing in a
/// process that no launcher started as one of several.
class Cluster {
 public:
  /// Throws JobError if there are other ranks, and no way to reach them.
  Cluster();
  Cluster(const Cluster&) = delete;
  ~Cluster();

  /// On any rank but 0, runs episodes until rank 0 has ended, and returns true.
  bool serve() const;
};

/// `jobs` workers on each rank of the cluster, where 0 stands for one; without a cluster, the same
/// as make_worker_pool.
std::unique_ptr<Executor> make_executor(const Question& question, int jobs);

}  // namespace worstcase
