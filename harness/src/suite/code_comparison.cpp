#include "suite/code_comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checks/verification.hpp"

namespace worstcase {
namespace {

/// Where an old build must be fine. One that rounds differently may be lucky over a wide region.
constexpr Neighbours around_if_alike{256, 0, 0x1p-16};
constexpr Neighbours around_otherwise{256, 0, 0x1p-4};
/// What a stored input's ceiling is taken over.
constexpr Neighbours close_to_stored{8, 0, 0x1p-16};
constexpr Neighbours far_from_stored{8, 0x1p-8, 0x1p-4};
/// Of 32 close neighbours, how many may be fine where there is a regression. The less that is known
/// of the old code, the fewer.
constexpr int exceptions_against_build = 16;
constexpr int exceptions_against_survey = 0;

double badness(const Observation& one) {
  return one.failure ? HUGE_VAL : std::min(one.score, one.least);
}

bool ran(const Night& night, const NamedTexts& environment) {
  return code_hashes(night.expected.environment) == code_hashes(environment);
}

bool hangs(const Observation& one) {
  return one.failure && one.failure->kind == FindingKind::hang;
}

}  // namespace

std::vector<const Night*> earlier_builds(std::span<const StoredNight> nights,
                                         const std::string& problem, const NamedTexts& tonight) {
  std::vector<const Night*> builds;
  for (const StoredNight& stored : nights) {
    const Night& night = stored.night;
    const NamedTexts& then = night.expected.environment;
    const bool comparable = night.expected.subject == problem &&
                            value_in(then, "target") == value_in(tonight, "target");
    if (!comparable || night.run.acceptance) builds.clear();
    if (!comparable || night.run.verdict == Verdict::regressed) continue;
    const auto same = std::find_if(builds.begin(), builds.end(),
                                   [&](const Night* other) { return ran(*other, then); });
    (same != builds.end() ? *same : builds.emplace_back()) = &night;
  }
  return builds;
}

CodeComparison::CodeComparison(const Problem& problem, const Rules& rules,
                               const Expectations& expected, Evidence& evidence, Replayer& replayer,
                               std::vector<std::string>& notes)
    : problem_(problem),
      rules_(rules),
      expected_(expected),
      evidence_(evidence),
      replayer_(replayer),
      notes_(notes),
      present_(problem, problem.spec),
      survey_(problem.layout, expected.survey) {}

bool CodeComparison::is_worse(double value, double before) const {
  const bool beyond_baseline = expected_.baseline && rules_.exceeds(value, *expected_.baseline);
  // Under the baseline, a rise to what is ordinary elsewhere is no harm.
  return rules_.exceeds(value, beyond_baseline ? before : std::max(before, survey_.ordinary()));
}

/// Whether two values differ, but by no more than other rounding errors would make them.
bool CodeComparison::is_rounding(double value, double before) const {
  return std::isfinite(value) && std::isfinite(before) && value != before &&
         !is_worse(value, before) && !is_worse(before, value);
}

/// Other compiler flags can make a region far better and then as it was, which is no regression.
/// They show in the last bits of other inputs.
bool CodeComparison::rounds_as_recorded() const {
  return !evidence_.unstable &&
         std::none_of(
             evidence_.stored.begin(), evidence_.stored.end(), [&](const Observation& one) {
               return is_rounding(one.value, recorded_score(expected_, one.id).value_or(NAN));
             });
}

void CodeComparison::load(const BuildCache& cache, std::span<const Night* const> builds) {
  std::vector<const Night*> asked;
  const auto ask = [&](const Night* night) {
    if (std::count(asked.begin(), asked.end(), night) > 0) return false;
    const bool first = asked.empty();
    const std::optional<TargetSpec> spec = cache.find(problem_, night->expected.environment);
    const bool tonights = ran(*night, evidence_.environment);
    if (!spec && !tonights) return false;
    asked.push_back(night);
    if (!tonights) load(*night, *spec, first);
    return true;
  };
  for (auto night = builds.begin(); night != builds.end() && !ask(*night);) ++night;
  for (const Night* night : builds) {
    if (ran(*night, expected_.environment)) ask(night);
  }
  for (auto night = builds.rbegin(); night != builds.rend() && !ask(*night);) ++night;
}

void CodeComparison::load(const Night& night, const TargetSpec& spec, bool first) {
  const bool last = ran(night, expected_.environment);
  OldBuild& build =
      last ? builds_.emplace_front(problem_, spec) : builds_.emplace_back(problem_, spec);
  build.first = first;
  build.last = last;
  std::string trouble = "it no longer gives the values on record";
  try {
    const int entries = layout_of(describe(spec, problem_.limits)).entry_count();
    if (entries == problem_.layout.entry_count() && check(build, night)) return;
  } catch (const std::runtime_error& error) {
    trouble = error.what();
  }
  last ? builds_.pop_front() : builds_.pop_back();
  if (last)
    notes_.push_back(fmt::format("the build of {} was not asked: {}", night.run.time, trouble));
}

/// Whether the build replays its own record, as it would not if it had got hold of newer code.
bool CodeComparison::check(OldBuild& build, const Night& night) {
  build.time = night.run.time;
  build.rounds_alike = !evidence_.unstable;
  bool answered = evidence_.stored.empty();
  for (const Observation& one : evidence_.stored) {
    const std::optional<double> recorded = recorded_score(night.expected, one.id);
    if (recorded ? std::isnan(*recorded) : one.failure.has_value()) continue;
    const double value = build.target.value_at(one.entries);
    if (recorded && !evidence_.unstable && !same_bits(*recorded, value)) return false;
    answered = answered || value < HUGE_VAL;
    build.rounds_alike = build.rounds_alike && !is_rounding(one.value, value);
  }
  const NamedTexts then = code_hashes(night.expected.environment);
  const std::vector<CodeFile> loaded = build.target.prober().code().files;
  const NamedTexts tonight = code_hashes(evidence_.environment);
  build.whole = std::none_of(loaded.begin(), loaded.end(), [&](const CodeFile& file) {
    const auto same = [&](const auto& named) { return named.second == file.hash; };
    return std::any_of(tonight.begin(), tonight.end(), same) &&
           std::none_of(then.begin(), then.end(), same);
  });
  return answered;
}

double CodeComparison::sample_above() const {
  if (builds_.empty()) return HUGE_VAL;
  return std::max(
      {rules_.floor.value_or(rules_.noise), survey_.ordinary() * rules_.tolerance, 0.0});
}

/// Whether tonight's code is truly worse at the input than `before`: again, in higher precision,
/// and with `exceptions` also at its neighbours.
bool CodeComparison::is_real(Observation& one, double before, std::optional<int> exceptions) {
  const auto worse = [&](double value) { return is_worse(value, before); };
  if (evidence_.unstable) exceptions = exceptions.value_or(exceptions_against_build);
  if (exceptions && !hangs(one) && !present_.holds_near(one.entries, *exceptions, worse))
    return false;
  if (one.failure) return true;
  if (evidence_.unstable) replayer_.repeat(one);
  const CheckResult check = verify(problem_, one.entries, one.value);
  if (!check.holds) one.score = std::min(one.value, check.verification.value.value_or(no_value));
  return worse(badness(one));
}

/// Returns whether some old build is fine at the input.
bool CodeComparison::ask_builds(Observation& one) {
  const double value = badness(one);
  const auto as_bad = [&](double before) { return !is_worse(value, before); };
  const bool record =
      !one.failure && expected_.baseline && rules_.exceeds(value, *expected_.baseline);
  if (as_bad(no_value)) return false;
  for (OldBuild& build : builds_) {
    // Under the baseline, a later build that rounded differently has set no new standard.
    const bool is_standard = record || build.first || build.rounds_alike;
    double before = build.target.value_at(one.entries);
    if (before == no_value) continue;
    // Under the baseline, a needle may be a known one that other rounding errors have moved.
    const bool needles_count = record || build.rounds_alike;
    const Neighbours around = needles_count ? around_if_alike : around_otherwise;
    if (!as_bad(before))
      before = std::max(before, build.target.highest_near(one.entries, around, as_bad));
    if (as_bad(before)) {
      if (build.whole && (build.last || !record))
        one.earlier = {Earlier::as_bad, before, build.time};
    } else if (is_standard &&
               is_real(one, before,
                       needles_count ? std::nullopt : std::optional(exceptions_against_build))) {
      one.earlier = {Earlier::better, before, build.time};
      return true;
    }
  }
  return false;
}

bool CodeComparison::ask_ceilings() {
  const bool rounds_alike = rounds_as_recorded();
  for (Observation& one : evidence_.stored) {
    const Score* const score = find_score(expected_, one.id);
    if (score == nullptr || !score->ceiling || one.failure || one.earlier.was == Earlier::as_bad ||
        !is_worse(badness(one), *score->ceiling)) {
      continue;
    }
    if (!(rounds_alike || one.finding == "regression") ||
        !is_real(one, *score->ceiling, std::nullopt))
      continue;
    one.earlier = {Earlier::better, *score->ceiling};
    return true;
  }
  return false;
}

bool CodeComparison::ask_survey() {
  const double mended_by = rules_.tolerance * rules_.tolerance;
  return survey_.find(present_, [&](std::size_t index, double value) {
    const double ceiling = survey_.ceiling(index);
    if (is_worse(ceiling, value * mended_by)) mended_probes_.push_back(index);
    if (!is_worse(value, ceiling)) return false;
    Observation one = observation_of(problem_.target, survey_.input(index));
    replayer_.observe(one, false);
    if (!ask_builds(one)) {
      const bool suspect = one.earlier.was != Earlier::as_bad && is_worse(badness(one), ceiling);
      if (!suspect || !is_real(one, ceiling, exceptions_against_survey)) return false;
      one.earlier = {Earlier::better, ceiling};
    }
    evidence_.found.push_back(std::move(one));
    return true;
  });
}

bool CodeComparison::ask_about_sample(const InputSample& sample) {
  for (SampledInput& input : sample.inputs()) {
    Observation one = observation_of(problem_.target, std::move(input.entries), input.value);
    if (input.value == HUGE_VAL) replayer_.observe(one, false);
    if (!ask_builds(one)) continue;
    evidence_.found.push_back(std::move(one));
    return true;
  }
  return false;
}

void CodeComparison::compare(const InputSample& sample) {
  if (!expected_.baseline) return;
  bool regressed = false;
  for (std::vector<Observation>* group : {&evidence_.found, &evidence_.stored}) {
    for (Observation& one : *group) {
      const bool known_hang =
          hangs(one) && std::isnan(recorded_score(expected_, one.id).value_or(0));
      if (!known_hang && !(regressed && one.failure)) regressed = ask_builds(one) || regressed;
    }
  }
  if (regressed || ask_ceilings() || ask_about_sample(sample)) return;
  if (has_changed(expected_, evidence_)) ask_survey();
}

void CodeComparison::record(Expectations& next, std::span<const Observation> inputs, bool afresh,
                            std::int64_t evaluations, double seconds) {
  // A hang on the way leaves one level unknown, and is not worth the wait.
  present_.prober().set_timeout(std::max(problem_.limits.timeout_seconds / 20,
                                         4 * seconds / std::max<double>(evaluations, 1)));
  const bool rounds_alike = rounds_as_recorded();
  double deadline = now() + seconds;
  for (const Observation& one : inputs) {
    const Score* const before = afresh ? nullptr : find_score(expected_, one.id);
    Score& score = next.scores.emplace_back(Score{one.id, one.value});
    if (!std::isfinite(one.value)) continue;
    if (before != nullptr) score.ceiling = before->ceiling;
    const bool moved = before == nullptr || !same_bits(before->value, one.value);
    const bool outdated = !score.ceiling || is_worse(one.value, *score.ceiling) ||
                          (moved && rounds_alike && is_worse(*score.ceiling, one.value));
    if (!outdated) continue;
    score.ceiling.reset();
    if (now() > deadline) continue;
    score.ceiling = std::max({one.value, present_.highest_near(one.entries, close_to_stored),
                              present_.highest_near(one.entries, far_from_stored)});
  }
  std::sort(next.scores.begin(), next.scores.end(),
            [](const Score& a, const Score& b) { return a.input < b.input; });
  deadline = now() + seconds;
  const std::size_t size = std::max<std::size_t>(survey_.size(), evaluations);
  if (afresh) survey_ = Survey(problem_.layout);
  for (const std::size_t index : mended_probes_) {
    if (!afresh && rounds_alike && now() < deadline) survey_.measure_again(present_, index);
  }
  survey_.extend(present_, size, deadline);
  next.survey = survey_.record();
}

}  // namespace worstcase
