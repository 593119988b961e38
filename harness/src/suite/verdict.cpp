#include "suite/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "isolation/prober.hpp"

namespace worstcase {
namespace {

constexpr const char* threshold_likeness = "threshold";

/// A verdict with its grounds.
struct Decision {
  Verdict verdict = Verdict::ok;
  std::string reason;
  const Observation* witness = nullptr;
};

/// The evidence, summed up.
struct Facts {
  const Rules& rules;
  const Expectations& expected;
  const Evidence& evidence;
  bool changed = false;
  bool mended = false;  ///< A stored input that used to fail no longer does.
  // The worst of all inputs, of the stored ones with and without a score, and of the search.
  const Observation* worst = nullptr;
  const Observation* recorded = nullptr;
  const Observation* unrecorded = nullptr;
  const Observation* found = nullptr;
  std::vector<std::pair<std::string, const Observation*>> findings;  ///< By their likeness.

  bool has_finding(const std::string& likeness) const {
    return std::any_of(findings.begin(), findings.end(),
                       [&](const auto& finding) { return finding.first == likeness; });
  }
};

struct BaselineMove {
  Decision decision;
  std::optional<double> baseline;
  double climb = 0;
};

bool holds(const std::vector<std::string>& list, const std::string& item) {
  return std::count(list.begin(), list.end(), item) > 0;
}

double score_of(const Observation* observation) {
  return observation != nullptr ? observation->score : no_value;
}

void keep_worse(const Observation*& worst, const Observation& other) {
  if (other.score > score_of(worst)) worst = &other;
}

std::string in_words(const Failure& failure) {
  std::string text = fmt::format("{}: ", name_of(failure.kind));
  for (const char c : failure.message) text += c == '\n' ? "; " : std::string(1, c);
  return text;
}

Facts facts_of(const Rules& rules, const Expectations& expected, const Evidence& evidence) {
  Facts facts{rules, expected, evidence, has_changed(expected, evidence)};
  const auto see = [&](const Observation& one) {
    keep_worse(facts.worst, one);
    if (!one.failure || facts.has_finding(likeness_of(*one.failure))) return;
    facts.findings.emplace_back(likeness_of(*one.failure), &one);
  };
  for (const Observation& one : evidence.stored) {
    const std::optional<double> before = recorded_score(expected, one.id);
    facts.mended = facts.mended || (before && std::isnan(*before) && !one.failure);
    keep_worse(before ? facts.recorded : facts.unrecorded, one);
    see(one);
  }
  for (const Observation& one : evidence.found) {
    keep_worse(facts.found, one);
    see(one);
  }
  if (rules.threshold && score_of(facts.worst) > *rules.threshold) {
    facts.findings.emplace(facts.findings.begin(), threshold_likeness, facts.worst);
  }
  return facts;
}

bool exceeds_baseline(const Facts& facts, const Observation& one) {
  const std::optional<double> baseline = facts.expected.baseline;
  return baseline && facts.rules.exceeds(std::min(one.score, one.least), *baseline);
}

std::string beyond_baseline(const Facts& facts, double value) {
  return fmt::format("{}, beyond the baseline {} by more than a factor of {}", brief(value),
                     brief(*facts.expected.baseline), facts.rules.tolerance);
}

std::optional<Decision> stored_input_beyond_baseline(const Facts& facts) {
  const Observation* worst = nullptr;
  for (const Observation& one : facts.evidence.stored) {
    const std::optional<double> before = recorded_score(facts.expected, one.id);
    // An input with no score comes from a run that was killed, from another branch or from the
    // user. Unless the code is to blame it is news, as if the search had found it.
    const bool suspect =
        (facts.changed || one.finding == "regression") && one.earlier.was != Earlier::as_bad;
    const bool moved = before ? !same_bits(*before, one.value) : suspect;
    if (moved && exceeds_baseline(facts, one)) keep_worse(worst, one);
  }
  if (worst == nullptr) return std::nullopt;
  std::string reason =
      fmt::format("A stored input scores {}.", beyond_baseline(facts, worst->score));
  if (facts.rules.exceeds(score_of(facts.found), worst->score)) {
    reason += fmt::format(" The search reaches {}.", brief(facts.found->score));
  }
  return Decision{Verdict::regressed, reason, worst};
}

std::optional<Decision> stored_input_newly_fails(const Facts& facts) {
  for (const Observation& one : facts.evidence.stored) {
    if (!one.failure || std::isnan(recorded_score(facts.expected, one.id).value_or(NAN))) continue;
    return Decision{Verdict::regressed,
                    fmt::format("A stored input newly fails, with {}.", in_words(*one.failure)),
                    &one};
  }
  return std::nullopt;
}

std::optional<Decision> earlier_code_was_better(const Facts& facts) {
  const Observation* worst = nullptr;
  for (const std::vector<Observation>* group : {&facts.evidence.found, &facts.evidence.stored}) {
    for (const Observation& one : *group) {
      if (one.earlier.was != Earlier::better) continue;
      if (worst == nullptr || one.score > worst->score) worst = &one;
    }
  }
  if (worst == nullptr) return std::nullopt;
  const Earlier& earlier = worst->earlier;
  return Decision{Verdict::regressed,
                  fmt::format("An input {}, where {} no more than {}.",
                              worst->failure ? "fails, with " + in_words(*worst->failure)
                                             : "scores " + brief(worst->score),
                              earlier.build.empty() ? "the earlier code gave"
                                                    : "the build of " + earlier.build + " gives",
                              brief(earlier.value)),
                  worst};
}

/// The rule for when there is no old build to ask.
std::optional<Decision> search_leaps_on_changed_code(const Facts& facts, double climb) {
  const Observation* const found = facts.found;
  if (!facts.changed || found == nullptr || found->earlier.was == Earlier::as_bad ||
      !exceeds_baseline(facts, *found)) {
    return std::nullopt;
  }
  // The steps of a search that has not levelled off vary widely, even on a logarithmic scale.
  if (facts.rules.decades(found->score, *facts.expected.baseline) <= 2 * climb) return std::nullopt;
  return Decision{Verdict::regressed,
                  fmt::format("The code has changed, and the search now finds {}.",
                              beyond_baseline(facts, found->score)),
                  found};
}

std::optional<Decision> regression(const Facts& facts, double climb) {
  if (auto decision = stored_input_beyond_baseline(facts)) return decision;
  if (auto decision = stored_input_newly_fails(facts)) return decision;
  if (auto decision = earlier_code_was_better(facts)) return decision;
  return search_leaps_on_changed_code(facts, climb);
}

/// The factor by which changes of the code, each within the tolerance, have raised the stored
/// inputs above the baseline. The baseline follows only the search, so that these add up.
double drift(const Facts& facts) {
  const double baseline = *facts.expected.baseline;
  const bool measurable = baseline > std::max(facts.rules.floor.value_or(facts.rules.noise), 0.0);
  if (!measurable || facts.changed || facts.evidence.unstable) return 1;
  return std::max(score_of(facts.recorded) / baseline, 1.0);
}

bool is_within_noise(const Facts& facts, double news, double baseline) {
  const Rules& rules = facts.rules;
  const bool under_floor =
      rules.floor ? news <= *rules.floor : news <= rules.noise && baseline >= -rules.noise;
  return under_floor || brief(news) == brief(baseline) ||
         (!rules.exceeds(news, baseline) && news - baseline <= facts.evidence.scatter);
}

BaselineMove move_baseline(const Facts& facts) {
  if (facts.worst == nullptr) return {{}, facts.expected.baseline};
  const double worst = facts.worst->score;
  if (!facts.expected.baseline) {
    return {{Verdict::ok, fmt::format("The first run sets the baseline, {}.", brief(worst))},
            worst};
  }
  const double baseline = *facts.expected.baseline;
  if (facts.changed && facts.rules.exceeds(baseline, worst)) {
    return {{Verdict::improved,
             fmt::format("The worst value has fallen from {} to {}, the new baseline.",
                         brief(baseline), brief(worst))},
            worst};
  }
  BaselineMove move{
      {Verdict::ok, fmt::format("The worst value is {}, against the baseline {}{}.", brief(worst),
                                brief(baseline), facts.changed ? ", on changed code" : "")},
      baseline};
  const Observation* const source =
      score_of(facts.found) >= score_of(facts.unrecorded) ? facts.found : facts.unrecorded;
  const double news = score_of(source);
  const bool leapt = facts.rules.exceeds(news, baseline);
  if (news <= std::max(baseline, score_of(facts.recorded)) || (facts.changed && !leapt))
    return move;
  move.baseline = news / drift(facts);
  if (leapt) move.climb = facts.rules.decades(news, baseline);
  if (is_within_noise(facts, news, baseline)) return move;
  std::string excuse = "on changed code, but it had been climbing by such steps";
  if (source->earlier.was == Earlier::as_bad) excuse = "where the last build is as bad";
  if (!facts.changed) excuse = "on unchanged code";
  move.decision = {Verdict::new_worst, fmt::format("The search went from {} to {}, {}.",
                                                   brief(baseline), brief(news), excuse)};
  return move;
}

std::string finding_in_words(const Facts& facts, const std::string& likeness,
                             const Observation& witness) {
  if (likeness != threshold_likeness) return in_words(*witness.failure);
  return fmt::format("the value {} is above the threshold {}", brief(witness.score),
                     brief(*facts.rules.threshold));
}

/// A failure that comes and goes stays accepted, until an input that failed no longer does.
std::vector<std::string> still_accepted(const Facts& facts) {
  std::vector<std::string> accepted = facts.expected.accepted;
  std::erase_if(accepted, [&](const std::string& likeness) {
    return facts.changed && !facts.has_finding(likeness) &&
           (facts.mended || likeness == threshold_likeness);
  });
  return accepted;
}

Decision weigh_findings(const Facts& facts, const BaselineMove& move) {
  for (const auto& [likeness, witness] : facts.findings) {
    if (holds(facts.expected.accepted, likeness)) continue;
    return {Verdict::failed,
            fmt::format("Not accepted: {}.", finding_in_words(facts, likeness, *witness)), witness};
  }
  if (move.decision.verdict == Verdict::improved || move.climb > 0) return move.decision;
  if (still_accepted(facts) != facts.expected.accepted) {
    return {Verdict::improved, "A finding that was accepted no longer occurs."};
  }
  if (!facts.findings.empty()) {
    const auto& [likeness, witness] = facts.findings.front();
    return {Verdict::known,
            fmt::format("Accepted before: {}.", finding_in_words(facts, likeness, *witness))};
  }
  return facts.worst != nullptr ? move.decision
                                : Decision{Verdict::error, "No input gave a value."};
}

}  // namespace

bool Rules::exceeds(double value, double baseline) const {
  const double limit = baseline > 0 ? baseline * tolerance : baseline / tolerance;
  return value > limit && (floor ? value > *floor : value > noise || baseline < -noise);
}

double Rules::decades(double value, double baseline) const {
  const auto scale = [&](double x) {
    return std::copysign(std::log10(std::max(std::abs(x), noise)) - std::log10(noise), x);
  };
  return scale(value) - scale(baseline);
}

double recent_climb(std::span<const Night* const> nights) {
  constexpr std::size_t recent_nights = 5;
  constexpr int quiet_nights_to_settle = 2;
  double climb = 0;
  int leaps = 0;
  int quiet = 0;
  for (const Night* night : nights.last(std::min(nights.size(), recent_nights))) {
    // The climbing of code that has since been mended is no excuse for the code of today.
    if (night->run.verdict == Verdict::improved) climb = leaps = 0;
    climb = std::max(climb, night->climb);
    leaps += night->climb > 0 ? 1 : 0;
    quiet = night->climb > 0 ? 0 : quiet + 1;
  }
  return leaps == 1 && quiet >= quiet_nights_to_settle ? 0 : climb;
}

RunVerdict decide(const Rules& rules, const Expectations& expected, double climb,
                  const Evidence& evidence) {
  const Facts facts = facts_of(rules, expected, evidence);
  RunVerdict result{.baseline = expected.baseline, .accepted = expected.accepted};
  if (facts.worst != nullptr) result.worst = facts.worst->score;
  for (const auto& [likeness, witness] : facts.findings) {
    if (!holds(expected.accepted, likeness)) result.open.push_back(likeness);
  }
  std::optional<Decision> decision = regression(facts, climb);
  if (!decision) {
    const BaselineMove move = move_baseline(facts);
    result.baseline = move.baseline;
    result.climb = move.climb;
    result.accepted = still_accepted(facts);
    decision = weigh_findings(facts, move);
  }
  result.verdict = decision->verdict;
  result.reason = std::move(decision->reason);
  result.witness = decision->witness;
  return result;
}

}  // namespace worstcase
