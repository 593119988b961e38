// `replay` and `verify`: does a report still hold?
#include <fmt/format.h>

#include <algorithm>

#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/verification.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

std::string in_words(const Evaluation& evaluation) {
  if (evaluation.failure) {
    return fmt::format("{} ({})", name_of(evaluation.failure->kind), evaluation.failure->message);
  }
  return evaluation.value == no_value ? "rejected" : fmt::format("{}", evaluation.value);
}

/// Runs one stored input in a fresh worker, and notes whether it does what the report says.
Evaluation try_again(const Question& question, std::string_view what, const Arrays& inputs,
                     FindingKind kind, std::optional<double> value, Recheck& recheck) {
  Prober prober(question.spec, question.limits);
  Evaluation again = prober.evaluate(entries_of(question.target, inputs), true);
  recheck.printed += prober.output();
  if (recheck.claims.empty() && !again.failure) {
    Description as_run = question.target;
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

void try_shrunk(const Question& question, const std::optional<Shrunk>& shrunk, FindingKind kind,
                Recheck& recheck) {
  if (!shrunk) return;
  const Report resized{with_parameters(recheck.report.target, shrunk->parameters)};
  try_again(pose(resized, question.spec, question.limits), "its shrunk form", shrunk->inputs, kind,
            shrunk->value, recheck);
}

}  // namespace

Recheck replay(const Question& question, const Report& report) {
  Recheck recheck{report};
  recheck.report.environment = environment_of(question.target);
  const std::optional<Worst>& worst = report.worst;
  if (worst) {
    Evaluation again = try_again(question, "worst input", worst->inputs, FindingKind::threshold,
                                 worst->value, recheck);
    if (!recheck.claims.back().holds) {
      recheck.report.worst->verification = {Status::unstable};
      recheck.report.worst->verification.note = recheck.claims.back().words;
    }
    if (std::isfinite(again.value)) {
      recheck.report.worst->value = again.value;
      recheck.report.worst->outputs = std::move(again.outputs);
    }
    try_shrunk(question, worst->shrunk, FindingKind::threshold, recheck);
  }
  for (const Finding& finding : report.findings) {
    const bool is_worst = worst && finding.value == worst->value && finding.inputs == worst->inputs;
    if (is_worst) continue;
    try_again(question, fmt::format("{} finding", name_of(finding.kind)), finding.inputs,
              finding.kind, finding.value, recheck);
    try_shrunk(question, finding.shrunk, finding.kind, recheck);
  }
  return recheck;
}

Recheck reverify(const Question& question, const Report& report) {
  Recheck recheck = replay(question, report);
  if (!report.worst || !recheck.claims.front().holds) return recheck;
  Worst& worst = *recheck.report.worst;
  const Judgement judgement =
      verify(question, entries_of(question.target, worst.inputs), worst.value);
  if (!judgement.holds) {
    const std::string words =
        fmt::format("the value {} does not hold: {}", worst.value, judgement.verification.note);
    recheck.claims.push_back({false, words});
    recheck.report.warnings.push_back(words);
    recheck.report.worst.reset();
    std::erase_if(recheck.report.findings,
                  [](const Finding& finding) { return finding.kind == FindingKind::threshold; });
    return recheck;
  }
  worst.verification = judgement.verification;
  worst.details = conditioning_of(worst.inputs);
  recheck.claims.push_back(
      {worst.verification.status != Status::unstable, to_text(worst.verification)});
  return recheck;
}

}  // namespace worstcase
