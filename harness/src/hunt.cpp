#include <worstcase/hunt.hpp>

#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/prober.hpp>
#include <worstcase/harness/shrink.hpp>

#include "search/search.hpp"
#include "verification/conclusion.hpp"

namespace worstcase {

HuntResult hunt(const Question& question, const HuntOptions& options,
                const ExecutorFactory& make_executor, Checkpoint* checkpoint) {
  SearchResult result =
      search(question, options, *make_executor(question, options.jobs), checkpoint);
  Report report = conclude(question, result);
  report.search.optimizer = options.optimizer;
  report.search.seed = options.seed;
  if (options.shrink && result.stop != Stop::interrupted) add_shrunk_inputs(question, {}, report);
  return {std::move(report), std::move(result.tally.candidates), std::move(result.tally.sample)};
}

Report hunt(const HuntOptions& options) {
  check_options(options);
  return hunt(pose(options), options).report;
}

Report evaluate_once(const Question& question, const std::vector<double>& entries,
                     std::string* printed) {
  const double began = now();
  Prober prober(question.spec, question.limits);
  const Evaluation evaluation = prober.evaluate(entries);
  if (printed != nullptr) *printed = prober.output();
  SearchResult result{{}, Stop::evaluated, now() - began};
  Tally& tally = result.tally;
  tally.evaluations = 1;
  tally.warnings = evaluation.warnings;
  tally.rejected = evaluation.value == no_value ? 1 : 0;
  if (evaluation.failure) tally.sightings.push_back({*evaluation.failure, evaluation.value});
  if (std::isfinite(evaluation.value)) tally.candidates.push_back({evaluation.value, entries});
  Report report = conclude(question, result);
  report.search.optimizer = "none";
  return report;
}

}  // namespace worstcase
