#include "hunt/conclusion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/numerics/bytes.hpp>

#include "checks/noise.hpp"
#include "checks/repair.hpp"
#include "checks/verification.hpp"
#include "hunt/hunting.hpp"

namespace worstcase {
namespace {

/// Drops or repairs the leading candidates that have not been checked yet.
void sift(const Problem& problem, Tally& tally) {
  if (tally.candidates.empty() || tally.candidates.front().held) return;
  const Reply reply = run_isolated(problem.spec, problem.limits, [&](WorkerContext& context) {
    const double threshold = problem.target.objective().fails_above.value_or(HUGE_VAL);
    return to_bytes(keep_what_holds(context.target(), tally.candidates, no_value, threshold));
  });
  // Verification meets the same failure, and reports it.
  if (reply.failure) return;
  auto checked = from_bytes<CheckedCandidates>(reply.bytes);
  tally.candidates = std::move(checked.candidates);
  tally.check_evaluations += checked.evaluations;
  tally.refutations.add(checked.refutations);
}

std::optional<Worst> best_that_holds(const Problem& problem, Tally& tally, bool searched,
                                     Prober& prober) {
  for (;;) {
    if (searched) sift(problem, tally);
    if (tally.candidates.empty()) return std::nullopt;
    const Candidate& best = tally.candidates.front();
    CheckResult check = verify(problem, best.entries, best.value);
    tally.check_evaluations += check.evaluations;
    if (!check.holds) {
      tally.refutations.add({1, best.value, check.verification.value.value_or(NAN)});
      tally.candidates.erase(tally.candidates.begin());
      continue;
    }
    Worst worst{best.value, arrays_of(problem.target, best.entries)};
    Evaluation recorded = prober.evaluate(best.entries, true);
    ++tally.check_evaluations;
    worst.outputs = std::move(recorded.outputs);
    add_warnings(tally.warnings, recorded.warnings);
    worst.details = conditioning_of(worst.inputs);
    worst.verification = std::move(check.verification);
    if (best.repaired && worst.verification.note.empty()) {
      worst.verification.note =
          "repaired: the input as found did not hold, but this neighbour does";
    }
    worst.found_by = best.found_by;
    worst.origin = best.origin;
    return worst;
  }
}

void tell_of_refutations(const Problem& problem, const Refutations& refuted, Report& report) {
  if (refuted.count == 0 || (report.worst && refuted.largest <= report.worst->value)) return;
  std::string outcome = fmt::format("is {} there", refuted.precise);
  if (std::isnan(refuted.precise)) outcome = "does not settle there";
  if (refuted.precise == no_value) outcome = "is a rejected input there";
  std::string words = fmt::format(
      "{} candidate{} did not hold in higher precision and {} dropped; the largest, {}, {}",
      refuted.count, refuted.count == 1 ? "" : "s", refuted.count == 1 ? "was" : "were",
      refuted.largest, outcome);
  if (report.worst && report.worst->verification.note.empty())
    report.worst->verification.note = words;
  const bool vanished = std::isnan(refuted.precise) || std::abs(refuted.precise) < 1e-30;
  const bool fruitless = !report.worst || report.worst->value == 0;
  if (problem.target.objective().kind == WC_EXACT && vanished && fruitless) {
    words += ". If the objective measures rounding errors, declare it with measured_objective";
  }
  // A search that ends against a cap always drops a few that lie just beyond it.
  const bool slight =
      report.worst && refuted.largest - report.worst->value < 0.01 * std::abs(refuted.largest);
  if (!slight) report.warnings.push_back(std::move(words));
}

void add_threshold_finding(const Tally& tally, Report& report) {
  const std::optional<double> threshold = report.target.fails_above;
  if (!threshold || !report.worst || report.worst->value <= *threshold) return;
  const Worst& worst = *report.worst;
  report.findings.push_back({FindingKind::threshold, worst.value, worst.inputs,
                             fmt::format("the value is above the threshold {}", *threshold),
                             std::max<std::int64_t>(tally.episodes_over_threshold, 1),
                             worst.verification.status != Status::unstable, worst.found_by});
}

/// A busy machine can stall a worker for any length of time, so time-outs that do not recur are set
/// aside. The first that does recur stands for all the rest.
void add_failures(const Problem& problem, Tally& tally, bool replay, Report& report) {
  std::optional<std::size_t> hang;
  std::int64_t stalls = 0;
  for (const FailureGroup& group : tally.failures) {
    const Failure& failure = group.first;
    const bool timed_out = failure.kind == FindingKind::hang;
    if (timed_out && hang) {
      report.findings[*hang].count += group.count;
      continue;
    }
    Finding finding{failure.kind,    std::nullopt, arrays_of(problem.target, failure.entries),
                    failure.message, group.count,  true,
                    group.found_by};
    if (failure.kind == FindingKind::non_finite) finding.value = group.value;
    if (replay || !timed_out) {
      const Evaluation again = Prober(problem.spec, problem.limits).evaluate(failure.entries);
      ++tally.check_evaluations;
      finding.reproduced = again.failure && again.failure->kind == failure.kind;
      if (finding.reproduced) finding.message = again.failure->message;
      if (timed_out && !again.failure) {
        stalls += group.count;
        continue;
      }
    }
    if (timed_out) hang = report.findings.size();
    report.findings.push_back(std::move(finding));
  }
  if (stalls == 0) return;
  report.warnings.push_back(
      fmt::format("{} evaluation{} timed out, but the first did not when it was run again", stalls,
                  stalls == 1 ? "" : "s"));
}

/// Leaves no trace, in the history or the stages, of values that did not hold.
void cap_at_worst(Report& report) {
  Search& search = report.search;
  const double cap = report.worst ? report.worst->value : no_value;
  for (Stage& stage : search.stages) stage.value = std::min(stage.value, cap);
  if (search.random_level > cap) search.random_level.reset();
  const auto above = std::find_if(search.history.begin(), search.history.end(),
                                  [&](const Improvement& rise) { return rise.value > cap; });
  const std::int64_t reached =
      above != search.history.end() ? above->evaluations : search.evaluations;
  search.history.erase(above, search.history.end());
  if (report.worst && (search.history.empty() || search.history.back().value < cap)) {
    search.history.push_back({reached, cap, report.worst->found_by});
  }
}

}  // namespace

Report conclude(const Problem& problem, SearchResult& result) {
  const double began = now();
  Tally& tally = result.tally;
  const bool searched = result.stop != Stop::evaluated;
  Report report{summary_of(problem.target, problem.spec)};
  Prober prober(problem.spec, problem.limits);
  report.worst = best_that_holds(problem, tally, searched, prober);
  Description as_run = problem.target;
  if (report.worst) as_run.code = prober.code();
  prober.refresh();
  report.environment = environment_of(as_run);
  report.warnings = as_run.code.warnings;
  if (report.worst && searched && result.stop != Stop::interrupted) {
    const double seconds = std::max(2.0, result.seconds / 20);
    report.worst->neighbourhood =
        survey_neighbourhood(problem, tally.candidates.front().entries, report.worst->value,
                             seconds, tally.check_evaluations);
  }
  add_warnings(report.warnings, tally.warnings);
  tell_of_refutations(problem, tally.refutations, report);
  add_threshold_finding(tally, report);
  // Someone who has pressed Ctrl-C should not have to sit out a hang once more.
  add_failures(problem, tally, result.stop != Stop::interrupted, report);

  Search& search = report.search;
  search.evaluations = tally.evaluations;
  search.rejected = tally.rejected;
  search.check_evaluations = tally.check_evaluations;
  search.seconds = result.seconds;
  search.stop = result.stop;
  search.stages = tally.stages;
  search.history = tally.history;
  search.timeout_seconds = problem.limits.timeout_seconds;
  search.memory_bytes = problem.limits.memory_bytes;
  if (tally.random_level > no_value) search.random_level = tally.random_level;
  search.random_evaluations = tally.random_evaluations;
  cap_at_worst(report);
  search.check_seconds = tally.check_seconds + now() - began;
  return report;
}

}  // namespace worstcase
