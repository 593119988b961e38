// A trial's second half: the verdict, and what it adds to the corpus.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include <worstcase/reports/text.hpp>

#include "search/tally.hpp"
#include "suite/trial.hpp"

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
Standing with_witness(Standing standing, const Observation& witness) {
  const Earlier& earlier = witness.earlier;
  if (earlier.was != Earlier::better) return standing;
  auto score = std::partition_point(standing.scores.begin(), standing.scores.end(),
                                    [&](const Score& one) { return one.input < witness.id; });
  if (score == standing.scores.end() || score->input != witness.id) {
    score = standing.scores.insert(score, {witness.id});
  }
  score->value = earlier.value;
  score->ceiling = earlier.value;
  return standing;
}

}  // namespace

HuntOutcome Trial::outcome() const {
  HuntOutcome outcome{.name = hunt_.name,
                      .target = title_of(summary_of(question_.target, question_.spec)),
                      .baseline = standing_.baseline,
                      .threshold = rules_.threshold,
                      .published = hunt_.published,
                      .changes = environment_changes(standing_.environment, evidence_.environment),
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
Report Trial::report(const Ruling& ruling) const {
  Report report = search_ ? search_->report : Report{summary_of(question_.target, question_.spec)};
  if (!search_) report.environment = environment_of(question_.target);
  const Observation* worst = worst_of(evidence_.stored);
  if (worst != nullptr && (!report.worst || worst->score > report.worst->value)) {
    Report replayed = evaluate_once(question_, worst->entries);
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
  if (ruling.verdict == Verdict::regressed)
    report.warnings.push_back("regressed: " + ruling.reason);
  // A regression may lie elsewhere than the worst value.
  if (const Observation* one = ruling.witness;
      ruling.verdict == Verdict::regressed && !one->failure) {
    const Arrays inputs = arrays_of(question_.target, one->entries);
    if (!report.worst || inputs != report.worst->inputs) {
      report.findings.insert(report.findings.begin(),
                             {FindingKind::threshold, one->value, inputs,
                              "regressed: " + ruling.reason, 1, true, "replay"});
    }
  }
  report.search.timeout_seconds = question_.limits.timeout_seconds;
  report.search.memory_bytes = question_.limits.memory_bytes;
  std::set<std::string> told;
  for (const Finding& one : report.findings) told.insert(likeness_of({one.kind, one.message}));
  std::vector<const Observation*> seen;
  for (const Observation& one : evidence_.stored) seen.push_back(&one);
  if (ruling.witness != nullptr) seen.push_back(ruling.witness);
  for (const Observation* observation : seen) {
    const Observation& one = *observation;
    if (!one.failure) continue;
    const Arrays inputs = arrays_of(question_.target, one.entries);
    const auto same = [&](const Finding& finding) { return finding.inputs == inputs; };
    const bool wanted = told.insert(likeness_of(*one.failure)).second ||
                        (&one == ruling.witness && ruling.verdict == Verdict::regressed);
    if (!wanted || std::any_of(report.findings.begin(), report.findings.end(), same)) continue;
    report.findings.push_back(
        {one.failure->kind, std::nullopt, inputs, one.failure->message, 1, true, "replay"});
  }
  return report;
}

/// Keeps for good the witness of a red verdict, the worst input above a threshold that has not been
/// accepted, and an input for each failure that no stored finding shows.
void Trial::store_findings(const Ruling& ruling, CorpusChange& change) {
  const auto keep = [&](Observation& one, std::string_view finding) {
    if (one.prunable || finding == "regression") {
      store(question_.target, one, std::string(finding), change);
    }
    one.prunable = false;
  };
  std::set<std::string> shown;
  for (const Observation& one : evidence_.stored) {
    if (one.failure && !one.prunable) shown.insert(likeness_of(*one.failure));
  }
  const Observation* stored = worst_of(evidence_.stored);
  const bool is_beyond_stored =
      ruling.worst && stored != nullptr && standing_.baseline &&
      rules_.exceeds(*ruling.worst, std::max(stored->score, *standing_.baseline));
  const bool open = std::count(ruling.open.begin(), ruling.open.end(), "threshold") > 0;
  for (std::vector<Observation>* group : {&evidence_.stored, &evidence_.found}) {
    for (Observation& one : *group) {
      // What the search makes of a regression is its true size, and what `accept` must record.
      if (ruling.verdict == Verdict::regressed &&
          (&one == ruling.witness || (one.score == ruling.worst && is_beyond_stored))) {
        keep(one, "regression");
      }
      if (one.failure && shown.insert(likeness_of(*one.failure)).second) {
        keep(one, name_of(one.failure->kind));
      }
      if (open && one.score == ruling.worst && shown.insert("threshold").second) {
        keep(one, "threshold");
      }
    }
  }
}

/// Adds the search's best inputs, prunes, and returns those that remain and are fit to record.
std::vector<Observation> Trial::store_inputs(CorpusChange& change) {
  constexpr std::size_t most_added = 8;
  std::vector<Observation> found = evidence_.found;
  if (search_ && search_->report.worst) {
    std::vector<std::span<const double>> points;
    std::vector<Candidate> candidates = search_->candidates;
    std::erase_if(candidates, [&](const Candidate& c) { return c.value > found.front().value; });
    for (const Candidate& candidate : candidates) points.emplace_back(candidate.entries);
    for (const std::size_t i : diverse(points, most_added)) {
      found.push_back(observation_of(question_.target, candidates[i].entries, candidates[i].value));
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
    if (one->file.empty()) store(question_.target, *one, "", change);
    record(*one);
  }
  for (const Observation* one : rivals) {
    if (one != nullptr && !one->file.empty()) change.removed.push_back(one->file);
  }
  change.removed.insert(change.removed.end(), doubles_.begin(), doubles_.end());
  return kept;
}

Standing Trial::next_standing(const Ruling& ruling, bool afresh, CorpusChange& change) {
  store_findings(ruling, change);
  // Nothing moves over a regression, so the next run is compared with the same as this one.
  if (ruling.verdict == Verdict::regressed) return with_witness(standing_, *ruling.witness);
  Standing next{asked_, ruling.baseline, ruling.accepted, {}, evidence_.environment};
  const Search search = search_ ? search_->report.search : Search();
  comparison_->record(next, store_inputs(change), afresh, search.evaluations,
                      seconds_to_record(search));
  try {
    cache_.keep(question_, code_);
  } catch (const std::runtime_error& error) {
    notes_.push_back(
        fmt::format("this build could not be kept for later runs to ask: {}", error.what()));
  }
  return next;
}

Journal Trial::conclude(bool record) {
  Ruling ruling = judge_evidence();
  const bool was_red = !heads_.empty() && is_red(heads_.back()->night.run.verdict);
  if (was_red && corpus_.damaged_finding && !is_red(ruling.verdict)) {
    ruling.verdict = Verdict::error;
    ruling.reason = "The last run was red, and a damaged finding cannot show whether it still is.";
  }
  if (!record && !is_red(ruling.verdict) && ruling.verdict != Verdict::known) {
    // Without a search, lower values may only mean that rounding errors fall elsewhere now.
    ruling.verdict = Verdict::ok;
    ruling.reason = "No stored input is worse than the baseline allows.";
  }
  Journal journal{outcome(), to_json(report(ruling))};
  HuntOutcome& outcome = journal.outcome;
  outcome.verdict = ruling.verdict;
  outcome.reason = ruling.reason;
  outcome.value = ruling.worst;
  outcome.finished = true;
  if (ruling.witness != nullptr && ruling.witness->entries.size() <= most_summarized_entries) {
    outcome.inputs = arrays_of(question_.target, ruling.witness->entries);
  }
  if (!record || ruling.verdict == Verdict::error) return journal;
  const PastRun run{timestamp(), search_->report.search.seed, ruling.verdict, ruling.worst,
                    ruling.baseline};
  outcome.history.push_back(run);
  Standing next = next_standing(ruling, ruling.verdict == Verdict::improved, journal.change);
  add_night(corpus_, {0, {}, run, ruling.climb, ruling.open, std::move(next)}, journal.change);
  outcome.leap = ruling.climb > 0 && !is_red(ruling.verdict);
  outcome.notes = this->outcome().notes;
  return journal;
}

Journal Trial::abandon() {
  const Ruling ruling = judge_evidence();
  Journal journal{outcome(), to_json(search_->report)};
  journal.outcome.reason = "It was interrupted; --resume goes on with it.";
  // The stored inputs are safe, and must stay as they are for the search to go on from them.
  for (Observation& one : evidence_.stored) {
    if (!one.file.empty()) one.prunable = false;
  }
  store_findings({.worst = ruling.worst, .open = ruling.open}, journal.change);
  return journal;
}

std::optional<std::string> Trial::accept(CorpusChange& change) {
  Ruling ruling = judge_evidence();
  bool red = obstacle() || ruling.witness != nullptr;
  for (const StoredNight* head : heads_) {
    // A failure that comes and goes may not show in this replay, but a mended one must not count.
    const Night& night = head->night;
    const bool same =
        environment_changes(night.standing.environment, evidence_.environment).empty();
    if (same && night.run.verdict == Verdict::failed) add_warnings(ruling.open, night.open);
    red = red || !ruling.open.empty() || (is_red(night.run.verdict) && corpus_.damaged_finding);
  }
  if (!red) return std::nullopt;
  store_findings(ruling, change);
  ruling.baseline = std::max(standing_.baseline, ruling.worst);
  add_warnings(ruling.accepted, ruling.open);
  ruling.verdict = Verdict::known;
  const PastRun run{timestamp(), 0, ruling.verdict, ruling.worst, ruling.baseline, true};
  add_night(corpus_, {0, {}, run, 0, {}, next_standing(ruling, true, change)}, change);
  std::string words = "the next run sets the baseline";
  if (ruling.baseline) words = fmt::format("the baseline is {}", brief(*ruling.baseline));
  if (standing_.baseline && standing_.baseline != ruling.baseline) {
    words += fmt::format(", and was {}", brief(*standing_.baseline));
  }
  for (const std::string& likeness : ruling.open) words += "\n  now known: " + likeness;
  return words;
}

std::optional<std::string> accept(const SuiteHunt& hunt, const std::filesystem::path& corpus,
                                  const std::filesystem::path& cache) {
  Trial trial(hunt, hunt.options, corpus, cache);
  trial.replay();
  CorpusChange change;
  std::optional<std::string> words = trial.accept(change);
  commit(corpus / file_stem(hunt.name), change);
  return words;
}

}  // namespace worstcase
