// What the harness and the program do with problems and reports, beyond the public `hunt`.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hunt/make_problem.hpp"
#include "model/environment.hpp"
#include "model/settings.hpp"
#include "search/executor.hpp"

namespace worstcase {

class Checkpoint;

struct HuntResult {
  Report report;
  /// The best inputs of the best episodes, the best first: material for a corpus.
  std::vector<Candidate> candidates;
  InputSample sample;
};

/// `hunt` for a problem that has been made from the same options.
HuntResult hunt(const Problem& problem, const HuntOptions& options,
                const ExecutorFactory& make_executor = make_worker_pool,
                Checkpoint* checkpoint = nullptr);

/// One evaluation, verified. `printed` receives the target's output.
Report evaluate_once(const Problem& problem, const std::vector<double>& entries,
                     std::string* printed = nullptr);

/// One thing that a report claims, tried again.
struct Claim {
  bool holds = true;
  std::string words;
};

struct Recheck {
  Report report;  ///< With the verification and the environment of this run.
  std::vector<Claim> claims;
  std::string printed;  ///< By the target.
};

/// Runs a report's inputs again, and expects the same bits and the same failures.
Recheck replay(const Problem& problem, const Report& report);

/// Checks a report's worst input in higher precision, and its findings as `replay` does.
Recheck reverify(const Problem& problem, const Report& report);

}  // namespace worstcase
