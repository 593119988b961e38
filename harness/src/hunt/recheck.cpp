// `replay` and `verify`: does a report still hold?
#include <fmt/format.h>

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "checks/verification.hpp"
#include "hunt/hunting.hpp"

namespace worstcase {
namespace {

std::string in_words(const Evaluation& evaluation) {
  if (evaluation.failure) {
    return fmt::format("{} ({})", name_of(evaluation.failure->kind), evaluation.failure->message);
  }
  return evaluation.value == no_value ? "rejected" : fmt::format("{}", evaluation.value);
}

/// Runs one stored input in a fresh worker, and notes whether it does what the report says.
Evaluation try_again(const Problem& problem, std::string_view what, const Arrays& inputs,
                     FindingKind kind, std::optional<double> value, Recheck& recheck) {
  Prober prober(problem.spec, problem.limits);
  Evaluation again = prober.evaluate(entries_of(problem.target, inputs), true);
  recheck.printed += prober.output();
  if (recheck.claims.empty() && !again.failure) {
    Description as_run = problem.target;
    as_run.code = prober.code();
    recheck.report.environment = environment_of(as_run);
  }
  const bool by_value = kind == FindingKind::threshold;
  const bool holds = by_value ? !again.failure && same_bits(again.value, value.value_or(NAN))
                              : again.failure && again.failure->kind == kind;
  const std::string stored =
      by_value ? fmt::format("{}", value.value_or(NAN)) : std::string(name_of(kind));
  recheck.claims.push_back({holds, holds ? fmt::format("{}: {} again{}", what, in_words(again),
                                                       by_value ? ", to the bit" : "")
                                         : fmt::format("{}: the report has {}, but it is now {}",
                                                       what, stored, in_words(again))});
  return again;
}

void try_shrunk(const Problem& problem, const std::optional<Shrunk>& shrunk, FindingKind kind,
                Recheck& recheck) {
  if (!shrunk) return;
  const Report resized{with_parameters(recheck.report.target, shrunk->parameters)};
  try_again(make_problem(resized, problem.spec, problem.limits), "its shrunk form", shrunk->inputs,
            kind, shrunk->value, recheck);
}

}  // namespace

Recheck replay(const Problem& problem, const Report& report) {
  Recheck recheck{report};
  recheck.report.environment = environment_of(problem.target);
  const std::optional<Worst>& worst = report.worst;
  if (worst) {
    Evaluation again = try_again(problem, "worst input", worst->inputs, FindingKind::threshold,
                                 worst->value, recheck);
    if (!recheck.claims.back().holds) {
      recheck.report.worst->verification = {Status::unstable};
      recheck.report.worst->verification.note = recheck.claims.back().words;
    }
    if (std::isfinite(again.value)) {
      recheck.report.worst->value = again.value;
      recheck.report.worst->outputs = std::move(again.outputs);
    }
    try_shrunk(problem, worst->shrunk, FindingKind::threshold, recheck);
  }
  for (const Finding& finding : report.findings) {
    const bool is_worst = worst && finding.value == worst->value && finding.inputs == worst->inputs;
    if (is_worst) continue;
    try_again(problem, fmt::format("{} finding", name_of(finding.kind)), finding.inputs,
              finding.kind, finding.value, recheck);
    try_shrunk(problem, finding.shrunk, finding.kind, recheck);
  }
  return recheck;
}

Recheck reverify(const Problem& problem, const Report& report) {
  Recheck recheck = replay(problem, report);
  if (!report.worst || !recheck.claims.front().holds) return recheck;
  Worst& worst = *recheck.report.worst;
  const CheckResult check = verify(problem, entries_of(problem.target, worst.inputs), worst.value);
  if (!check.holds) {
    const std::string words =
        fmt::format("the value {} does not hold: {}", worst.value, check.verification.note);
    recheck.claims.push_back({false, words});
    recheck.report.warnings.push_back(words);
    recheck.report.worst.reset();
    std::erase_if(recheck.report.findings,
                  [](const Finding& finding) { return finding.kind == FindingKind::threshold; });
    return recheck;
  }
  worst.verification = check.verification;
  worst.details = conditioning_of(worst.inputs);
  recheck.claims.push_back(
      {worst.verification.status != Status::unstable, to_text(worst.verification)});
  return recheck;
}

}  // namespace worstcase
