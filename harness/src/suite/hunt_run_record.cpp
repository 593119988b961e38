// A run's second half: the verdict, and what it adds to the corpus.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include <worstcase/reports/text.hpp>

#include "model/failure.hpp"
#include "suite/hunt_run.hpp"

namespace worstcase {
namespace {

/// A larger input is left to the report.
constexpr std::size_t most_summarized_entries = 2500;

/// How long the ceilings may take, and the survey too. A hunt that has a time keeps near to it.
double seconds_to_record(const Search& search) {
  constexpr double share = 0.25;
  constexpr double least_seconds = 2;
  return std::max(share * search.seconds, search.stop == Stop::time ? 0 : least_seconds);
}

void store(const Description& target, const Observation& one, std::string finding,
           CorpusChange& change) {
  const Entry entry{arrays_of(target, one.entries), std::move(finding)};
  const std::string file = file_of(entry);
  const auto same = [&](const auto& added) { return added.first == file; };
  if (std::any_of(change.added.begin(), change.added.end(), same)) return;
  change.added.emplace_back(file, to_json(entry));
}

const Observation* worst_of(const std::vector<Observation>& observations) {
  const auto worst = std::max_element(
      observations.begin(), observations.end(),
      [](const Observation& a, const Observation& b) { return a.score < b.score; });
  return worst == observations.end() || worst->score == no_value ? nullptr : &*worst;
}

/// Notes what earlier code gave at the input, so that it stays red when that code is gone.
Expectations with_witness(Expectations expected, const Observation& witness) {
  const Earlier& earlier = witness.earlier;
  if (earlier.was != Earlier::better) return expected;
  auto score = std::partition_point(expected.scores.begin(), expected.scores.end(),
                                    [&](const Score& one) { return one.input < witness.id; });
  if (score == expected.scores.end() || score->input != witness.id) {
    score = expected.scores.insert(score, {witness.id});
  }
  score->value = earlier.value;
  score->ceiling = earlier.value;
  return expected;
}

}  // namespace

HuntOutcome HuntRun::outcome() const {
  HuntOutcome outcome{.name = hunt_.name,
                      .target = title_of(summary_of(problem_.target, problem_.spec)),
                      .baseline = expected_.baseline,
                      .threshold = rules_.threshold,
                      .published = hunt_.published,
                      .changes = environment_changes(expected_.environment, evidence_.environment),
                      .notes = notes_};
  if (evidence_.unstable) {
    outcome.notes.emplace_back("the target is not deterministic, so only what repeats regresses");
  }
  for (const Observation& one : evidence_.stored) outcome.replayed += one.file.empty() ? 0 : 1;
  if (search_) outcome.evaluations = search_->report.search.evaluations;
  for (const StoredNight& stored : corpus_.nights) outcome.history.push_back(stored.night.run);
  return outcome;
}

/// The search's report, with whatever the replay saw and the search did not.
Report HuntRun::report(const RunVerdict& result) const {
  Report report = search_ ? search_->report : Report{summary_of(problem_.target, problem_.spec)};
  if (!search_) report.environment = environment_of(problem_.target);
  const Observation* worst = worst_of(evidence_.stored);
  if (worst != nullptr && (!report.worst || worst->score > report.worst->value)) {
    Report replayed = evaluate_once(problem_, worst->entries);
    if (!search_) report.search = replayed.search;
    if (replayed.worst) {
      report.worst = std::move(replayed.worst);
      report.worst->origin = "corpus";
      report.worst->found_by = "replay";
      std::erase_if(report.findings, [](auto& one) { return one.kind == FindingKind::threshold; });
      report.findings.insert(report.findings.begin(), replayed.findings.begin(),
                             replayed.findings.end());
    }
  }
  if (result.verdict == Verdict::regressed)
    report.warnings.push_back("regressed: " + result.reason);
  // A regression may lie elsewhere than the worst value.
  if (const Observation* one = result.witness;
      result.verdict == Verdict::regressed && !one->failure) {
    const Arrays inputs = arrays_of(problem_.target, one->entries);
    if (!report.worst || inputs != report.worst->inputs) {
      report.findings.insert(report.findings.begin(),
                             {FindingKind::threshold, one->value, inputs,
                              "regressed: " + result.reason, 1, true, "replay"});
    }
  }
  report.search.timeout_seconds = problem_.limits.timeout_seconds;
  report.search.memory_bytes = problem_.limits.memory_bytes;
  std::set<std::string> told;
  for (const Finding& one : report.findings) told.insert(likeness_of({one.kind, one.message}));
  std::vector<const Observation*> seen;
  for (const Observation& one : evidence_.stored) seen.push_back(&one);
  if (result.witness != nullptr) seen.push_back(result.witness);
  for (const Observation* observation : seen) {
    const Observation& one = *observation;
    if (!one.failure) continue;
    const Arrays inputs = arrays_of(problem_.target, one.entries);
    const auto same = [&](const Finding& finding) { return finding.inputs == inputs; };
    const bool wanted = told.insert(likeness_of(*one.failure)).second ||
                        (&one == result.witness && result.verdict == Verdict::regressed);
    if (!wanted || std::any_of(report.findings.begin(), report.findings.end(), same)) continue;
    report.findings.push_back(
        {one.failure->kind, std::nullopt, inputs, one.failure->message, 1, true, "replay"});
  }
  return report;
}

/// Keeps for good the witness of a red verdict, the worst input above a threshold that has not been
/// accepted, and an input for each failure that no stored finding shows.
void HuntRun::store_findings(const RunVerdict& result, CorpusChange& change) {
  const auto keep = [&](Observation& one, std::string_view finding) {
    if (one.prunable || finding == "regression") {
      store(problem_.target, one, std::string(finding), change);
    }
    one.prunable = false;
  };
  std::set<std::string> shown;
  for (const Observation& one : evidence_.stored) {
    if (one.failure && !one.prunable) shown.insert(likeness_of(*one.failure));
  }
  const Observation* stored = worst_of(evidence_.stored);
  const bool is_beyond_stored =
      result.worst && stored != nullptr && expected_.baseline &&
      rules_.exceeds(*result.worst, std::max(stored->score, *expected_.baseline));
  const bool open = std::count(result.open.begin(), result.open.end(), "threshold") > 0;
  for (std::vector<Observation>* group : {&evidence_.stored, &evidence_.found}) {
    for (Observation& one : *group) {
      // What the search makes of a regression is its true size, and what `accept` must record.
      if (result.verdict == Verdict::regressed &&
          (&one == result.witness || (one.score == result.worst && is_beyond_stored))) {
        keep(one, "regression");
      }
      if (one.failure && shown.insert(likeness_of(*one.failure)).second) {
        keep(one, name_of(one.failure->kind));
      }
      if (open && one.score == result.worst && shown.insert("threshold").second) {
        keep(one, "threshold");
      }
    }
  }
}

/// Adds the search's best inputs, prunes, and returns those that remain and are fit to record.
std::vector<Observation> HuntRun::store_inputs(CorpusChange& change) {
  constexpr std::size_t most_added = 8;
  std::vector<Observation> found = evidence_.found;
  if (search_ && search_->report.worst) {
    std::vector<std::span<const double>> points;
    std::vector<Candidate> candidates = search_->candidates;
    std::erase_if(candidates, [&](const Candidate& c) { return c.value > found.front().value; });
    for (const Candidate& candidate : candidates) points.emplace_back(candidate.entries);
    for (const std::size_t i : diverse(points, most_added)) {
      found.push_back(observation_of(problem_.target, candidates[i].entries, candidates[i].value));
    }
  }
  std::vector<Observation> kept;
  const auto record = [&](const Observation& one) {
    // A value that did not hold stays off the record, so that it is never taken on trust.
    if (one.failure || one.score == one.value) kept.push_back(one);
  };
  std::set<std::string> ids;
  std::vector<const Observation*> rivals;
  for (const std::vector<Observation>* group : {&evidence_.stored, &found}) {
    for (const Observation& one : *group) {
      if (!ids.insert(one.id).second) continue;
      if (!one.prunable) record(one);
      if (one.prunable && !(one.failure && one.file.empty())) rivals.push_back(&one);
    }
  }
  std::stable_sort(rivals.begin(), rivals.end(),
                   [](const Observation* a, const Observation* b) { return a->score > b->score; });
  std::vector<std::span<const double>> points;
  for (const Observation* one : rivals) points.emplace_back(one->entries);
  for (const std::size_t i : diverse(points, hunt_.keep)) {
    const Observation* one = std::exchange(rivals[i], nullptr);
    if (one->file.empty()) store(problem_.target, *one, "", change);
    record(*one);
  }
  for (const Observation* one : rivals) {
    if (one != nullptr && !one->file.empty()) change.removed.push_back(one->file);
  }
  change.removed.insert(change.removed.end(), doubles_.begin(), doubles_.end());
  return kept;
}

Expectations HuntRun::next_expectations(const RunVerdict& result, bool afresh,
                                        CorpusChange& change) {
  store_findings(result, change);
  // Nothing moves over a regression, so the next run is compared with the same as this one.
  if (result.verdict == Verdict::regressed) return with_witness(expected_, *result.witness);
  Expectations next{subject_, result.baseline, result.accepted, {}, evidence_.environment};
  const Search search = search_ ? search_->report.search : Search();
  comparison_->record(next, store_inputs(change), afresh, search.evaluations,
                      seconds_to_record(search));
  try {
    cache_.keep(problem_, code_);
  } catch (const std::runtime_error& error) {
    notes_.push_back(
        fmt::format("this build could not be kept for later runs to ask: {}", error.what()));
  }
  return next;
}

Journal HuntRun::conclude(bool record) {
  RunVerdict result = decide_verdict();
  const bool was_red = !heads_.empty() && is_red(heads_.back()->night.run.verdict);
  if (was_red && corpus_.damaged_finding && !is_red(result.verdict)) {
    result.verdict = Verdict::error;
    result.reason = "The last run was red, and a damaged finding cannot show whether it still is.";
  }
  if (!record && !is_red(result.verdict) && result.verdict != Verdict::known) {
    // Without a search, lower values may only mean that rounding errors fall elsewhere now.
    result.verdict = Verdict::ok;
    result.reason = "No stored input is worse than the baseline allows.";
  }
  Journal journal{outcome(), to_json(report(result))};
  HuntOutcome& outcome = journal.outcome;
  outcome.verdict = result.verdict;
  outcome.reason = result.reason;
  outcome.value = result.worst;
  outcome.finished = true;
  if (result.witness != nullptr && result.witness->entries.size() <= most_summarized_entries) {
    outcome.inputs = arrays_of(problem_.target, result.witness->entries);
  }
  if (!record || result.verdict == Verdict::error) return journal;
  const PastRun run{timestamp(), search_->report.search.seed, result.verdict, result.worst,
                    result.baseline};
  outcome.history.push_back(run);
  Expectations next =
      next_expectations(result, result.verdict == Verdict::improved, journal.change);
  add_night(corpus_, {0, {}, run, result.climb, result.open, std::move(next)}, journal.change);
  outcome.leap = result.climb > 0 && !is_red(result.verdict);
  outcome.notes = this->outcome().notes;
  return journal;
}

Journal HuntRun::abandon() {
  const RunVerdict result = decide_verdict();
  Journal journal{outcome(), to_json(search_->report)};
  journal.outcome.reason = "It was interrupted; --resume goes on with it.";
  // The stored inputs are safe, and must stay as they are for the search to go on from them.
  for (Observation& one : evidence_.stored) {
    if (!one.file.empty()) one.prunable = false;
  }
  store_findings({.worst = result.worst, .open = result.open}, journal.change);
  return journal;
}

std::optional<std::string> HuntRun::accept(CorpusChange& change) {
  RunVerdict result = decide_verdict();
  bool red = obstacle() || result.witness != nullptr;
  for (const StoredNight* head : heads_) {
    // A failure that comes and goes may not show in this replay, but a mended one must not count.
    const Night& night = head->night;
    const bool same =
        environment_changes(night.expected.environment, evidence_.environment).empty();
    if (same && night.run.verdict == Verdict::failed) add_warnings(result.open, night.open);
    red = red || !result.open.empty() || (is_red(night.run.verdict) && corpus_.damaged_finding);
  }
  if (!red) return std::nullopt;
  store_findings(result, change);
  result.baseline = std::max(expected_.baseline, result.worst);
  add_warnings(result.accepted, result.open);
  result.verdict = Verdict::known;
  const PastRun run{timestamp(), 0, result.verdict, result.worst, result.baseline, true};
  add_night(corpus_, {0, {}, run, 0, {}, next_expectations(result, true, change)}, change);
  std::string words = "the next run sets the baseline";
  if (result.baseline) words = fmt::format("the baseline is {}", brief(*result.baseline));
  if (expected_.baseline && expected_.baseline != result.baseline) {
    words += fmt::format(", and was {}", brief(*expected_.baseline));
  }
  for (const std::string& likeness : result.open) words += "\n  now known: " + likeness;
  return words;
}

std::optional<std::string> accept(const SuiteHunt& hunt, const std::filesystem::path& corpus,
                                  const std::filesystem::path& cache) {
  HuntRun run(hunt, hunt.options, corpus, cache);
  run.replay();
  CorpusChange change;
  std::optional<std::string> words = run.accept(change);
  commit(corpus / file_stem(hunt.name), change);
  return words;
}

}  // namespace worstcase
