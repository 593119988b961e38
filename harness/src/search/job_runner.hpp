// One job, as its worker runs it and as its supervisor pieces it together if the worker is lost.
#pragma once

#include <string>
#include <vector>

#include "isolation/worker.hpp"
#include "model/job.hpp"

namespace worstcase {

/// The Worker::Handler of a search: a Job in and a JobResult out, both as bytes.
std::string run_job(WorkerContext& context, const std::string& request);

/// What remains of a job whose worker has gone: its counts and best point, and its notes.
JobResult salvage(const Job& job, const Layout& layout, const Watch& watch,
                  const std::vector<std::string>& notes);

/// Appends a rise, in place of the last one if that followed closely on the one before it. The
/// history then has about fifty entries for each tenfold growth of the count.
void add_improvement(std::vector<Improvement>& history, Improvement improvement);

}  // namespace worstcase
