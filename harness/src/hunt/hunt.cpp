#include <worstcase/hunt.hpp>

#include "hunt/conclusion.hpp"
#include "hunt/hunting.hpp"
#include "hunt/shrink.hpp"
#include "isolation/prober.hpp"
#include "search/supervisor.hpp"

namespace worstcase {

HuntResult hunt(const Problem& problem, const HuntOptions& options,
                const ExecutorFactory& make_executor, Checkpoint* checkpoint) {
  SearchResult result = search(problem, options, *make_executor(problem, options.jobs), checkpoint);
  Report report = conclude(problem, result);
  report.search.optimizer = options.optimizer;
  report.search.seed = options.seed;
  if (options.shrink && result.stop != Stop::interrupted) add_shrunk_inputs(problem, {}, report);
  return {std::move(report), std::move(result.tally.candidates), std::move(result.tally.sample)};
}

Report hunt(const HuntOptions& options) {
  check_options(options);
  return hunt(make_problem(options), options).report;
}

Report evaluate_once(const Problem& problem, const std::vector<double>& entries,
                     std::string* printed) {
  const double began = now();
  Prober prober(problem.spec, problem.limits);
  const Evaluation evaluation = prober.evaluate(entries);
  if (printed != nullptr) *printed = prober.output();
  SearchResult result{{}, Stop::evaluated, now() - began};
  Tally& tally = result.tally;
  tally.evaluations = 1;
  tally.warnings = evaluation.warnings;
  tally.rejected = evaluation.value == no_value ? 1 : 0;
  if (evaluation.failure) tally.failures.push_back({*evaluation.failure, evaluation.value});
  if (std::isfinite(evaluation.value)) tally.candidates.push_back({evaluation.value, entries});
  Report report = conclude(problem, result);
  report.search.optimizer = "none";
  return report;
}

}  // namespace worstcase
