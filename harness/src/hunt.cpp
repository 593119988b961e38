#include <worstcase/hunt.hpp>

#include <fmt/format.h>

#include <worstcase/harness/cluster.hpp>
#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/prober.hpp>
#include <worstcase/harness/shrink.hpp>

#include "search/search.hpp"
#include "verification/conclusion.hpp"

namespace worstcase {
namespace {

template <class Value>
void require(bool holds, std::string_view field, Value value, std::string_view rule) {
  if (!holds) throw InputError(fmt::format("{} is {}, but must be {}", field, value, rule));
}

}  // namespace

void check_options(const HuntOptions& options) {
  parse_chain(options.optimizer);
  const std::int64_t evaluations = options.evaluations.value_or(0);
  const double seconds = options.seconds.value_or(1);
  const Limits& limits = options.limits;
  require(evaluations >= 0, "evaluations", evaluations, "at least 0");
  require(seconds > 0, "seconds", seconds, "positive");
  require(options.tol >= 0, "tol", options.tol, "at least 0");
  require(options.stop_noise >= 0, "stop-noise", options.stop_noise, "at least 0");
  require(options.jobs >= 0, "jobs", options.jobs, "at least 0");
  require(options.round_size >= 1, "round-size", options.round_size, "at least 1");
  require(limits.timeout_seconds > 0, "timeout", limits.timeout_seconds, "positive");
  require(limits.memory_bytes >= 16 << 20, "memory", limits.memory_bytes, "at least 16M");
  require(!std::isnan(options.fail_above.value_or(0)), "fail-above", NAN, "a number");
  require(!std::isnan(options.stop_at.value_or(0)), "stop-at", NAN, "a number");
}

HuntResult hunt(const Question& question, const HuntOptions& options, Checkpoint* checkpoint) {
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

Report evaluate_once(const Question& question, std::string* printed) {
  const double began = now();
  const std::vector<double> entries = question.layout.entries_of(question.start);
  Prober prober(question.spec, question.limits);
  const Evaluation evaluation = prober.evaluate(entries);
  if (printed != nullptr) *printed = prober.output();
  SearchResult result{{}, Stop::evaluated, now() - began};
  Tally& tally = result.tally;
  tally.evaluations = 1;
  tally.rejected = evaluation.value == no_value ? 1 : 0;
  if (evaluation.failure) tally.sightings.push_back({*evaluation.failure, evaluation.value});
  if (std::isfinite(evaluation.value)) tally.candidates.push_back({evaluation.value, entries});
  Report report = conclude(question, result);
  report.search.optimizer = "none";
  return report;
}

}  // namespace worstcase
