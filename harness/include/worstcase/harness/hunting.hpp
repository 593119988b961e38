// What the harness and the program do with questions and reports, beyond the public `hunt`.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include <worstcase/harness/executor.hpp>
#include <worstcase/harness/question.hpp>
#include <worstcase/harness/settings.hpp>

namespace worstcase {

class Checkpoint;

struct HuntResult {
  Report report;
  /// The best inputs of the best episodes, the best first: material for a corpus.
  std::vector<Candidate> candidates;
  InputSample sample;
};

/// `hunt` for a question that has been posed from the same options.
HuntResult hunt(const Question& question, const HuntOptions& options,
                const ExecutorFactory& make_executor = make_worker_pool,
                Checkpoint* checkpoint = nullptr);

/// One evaluation, verified. `printed` receives the target's output.
Report evaluate_once(const Question& question, const std::vector<double>& entries,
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
Recheck replay(const Question& question, const Report& report);

/// Checks a report's worst input in higher precision, and its findings as `replay` does.
Recheck reverify(const Question& question, const Report& report);

/// The names and values of Report::environment.
std::vector<std::pair<std::string, std::string>> environment_of(const Description& target);

std::string version();

}  // namespace worstcase
