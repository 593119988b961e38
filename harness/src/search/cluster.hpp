// Episodes spread over the ranks of an MPI job. Of the ranks that were given the same search, the
// first runs it, and the others serve that one.
#pragma once

#include <memory>
#include <string>

#include "model/problem.hpp"
#include "search/executor.hpp"

namespace worstcase {

/// What a rank was told to do.
struct RankTask {
  /// All that tells one search from another; empty for a command that is no search.
  std::string search;
  /// The file that the search writes, if no other search may write it too.
  std::string report;
};

class Link;

/// The ranks that share a search. Destroying it waits for the whole job. It does nothing in a
/// process that no launcher started as one of several.
class Cluster {
 public:
  /// Throws JobError if there are other ranks, and no way to reach them, and InputError if two
  /// searches have one report.
  explicit Cluster(const RankTask& task);
  Cluster(const Cluster&) = delete;
  ~Cluster();

  /// On any rank but the first, runs episodes until that has ended, and returns true.
  bool serve() const;

  /// `jobs` workers on each rank, where 0 stands for one; without a launcher, the same as
  /// make_worker_pool. This must outlive the executor.
  std::unique_ptr<Executor> make_executor(const Problem& problem, int jobs);

 private:
  std::unique_ptr<Link> link_;
  int hunts_ = 0;
};

}  // namespace worstcase
