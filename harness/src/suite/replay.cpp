#include "suite/replay.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "checks/verification.hpp"
#include "model/failure.hpp"

namespace worstcase {
namespace {

constexpr double patience = 3;

bool is_hang(const Evaluation& evaluation) {
  return evaluation.failure && evaluation.failure->kind == FindingKind::hang;
}

}  // namespace

Replayer::Replayer(const Problem& problem, std::vector<std::string>& notes)
    : problem_(problem), notes_(notes), prober_(problem.spec, problem.limits) {}

Evaluation Replayer::afresh(std::span<const double> entries, double timeout_seconds) {
  prober_.refresh();
  prober_.set_timeout(timeout_seconds);
  return prober_.evaluate(entries);
}

void Replayer::observe(Observation& observation, bool failed_before) {
  // After one hang, more like it change no verdict, and a whole corpus of them would take minutes.
  bool& hung = hung_[failed_before ? 1 : 0];
  const double timeout = problem_.limits.timeout_seconds;
  prober_.set_timeout(hung ? timeout / 20 : timeout);
  Evaluation evaluation = prober_.evaluate(observation.entries);
  const bool settled = is_hang(evaluation) && (hung || failed_before);
  if (evaluation.failure && !settled) {
    const std::string_view kind = name_of(evaluation.failure->kind);
    evaluation = afresh(observation.entries, patience * timeout);
    if (!evaluation.failure) {
      add_warnings(notes_, {fmt::format("a stored input failed once ({}), but not again", kind)});
    }
  }
  hung = hung || is_hang(evaluation);
  observation.failure = std::move(evaluation.failure);
  observation.value = observation.failure ? NAN : evaluation.value;
  observation.score = observation.failure ? no_value : evaluation.value;
}

bool Replayer::truly_hangs(std::span<const double> entries) {
  if (hung_[0] || hung_[1]) return true;
  return afresh(entries, patience * problem_.limits.timeout_seconds).failure.has_value();
}

void Replayer::repeat(Observation& observation) {
  constexpr int times = 8;
  for (int time = 0; time < times; ++time) {
    const Evaluation again = prober_.evaluate(observation.entries);
    if (!again.failure) observation.least = std::min(observation.least, again.value);
  }
}

void Replayer::confirm(Evidence& evidence, const Expectations& expected, const Rules& rules) {
  constexpr std::size_t most_repeated = 16;
  prober_.set_timeout(patience * problem_.limits.timeout_seconds);
  std::vector<Observation*> fresh;
  for (Observation& one : evidence.stored) {
    const std::optional<double> before = recorded_score(expected, one.id);
    if (one.score > no_value && !(before && same_bits(*before, one.value))) fresh.push_back(&one);
  }
  std::stable_sort(fresh.begin(), fresh.end(),
                   [](const Observation* a, const Observation* b) { return a->value > b->value; });
  for (const Observation* one : std::span(fresh).first(std::min(fresh.size(), most_repeated))) {
    const double again = prober_.evaluate(one->entries).value;
    evidence.unstable = evidence.unstable || !same_bits(again, one->value);
  }
  double held = no_value;
  for (Observation* one : fresh) {
    if (one->value <= held) break;
    const CheckResult check = verify(problem_, one->entries, one->value);
    evidence.unstable = evidence.unstable || check.verification.status == Status::unstable;
    if (!check.holds) {
      one->score = std::min(one->value, check.verification.value.value_or(no_value));
      add_warnings(notes_, {"a stored input's value does not hold in higher precision, and "
                            "counts only as far as it does"});
    }
    held = std::max(held, one->score);
  }
  for (Observation* one : fresh) {
    const bool high = expected.baseline && rules.exceeds(one->score, *expected.baseline);
    if (evidence.unstable && high) repeat(*one);
  }
}

}  // namespace worstcase
