// A run's first half: gathering the evidence.
#include "suite/hunt_run.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/reports/text.hpp>

#include "model/failure.hpp"

namespace worstcase {
namespace {

constexpr std::size_t most_named_files = 20;

std::string subject_in_words(const Description& target) {
  std::vector<std::string> inputs;
  for (const InputInfo& input : target.inputs) {
    const Shape& shape = input.shape;
    inputs.push_back(fmt::format("{} (a {}{})", input.name, shape.complex ? "complex " : "",
                                 shape_in_words(input.rank, shape.rows, shape.cols)));
  }
  return printable(fmt::format("{} of {} in {} precision", target.objective().name,
                               fmt::join(inputs, " and "), format_of(target.precision).name));
}

/// The parameters count as environment: with other ones, a routine can get worse as well.
NamedTexts surroundings(const Problem& problem, const Code& code) {
  Description as_run = problem.target;
  as_run.code = code;
  NamedTexts environment = environment_of(as_run);
  environment.emplace_back("target", title_of(summary_of(problem.target, problem.spec)));
  for (auto& [name, value] : environment) value = printable(value);
  return environment;
}

/// One record for several that did not know of each other: all that any of them has accepted.
Expectations reconcile(std::span<const StoredNight* const> heads) {
  Expectations expected;
  std::map<std::string, Score> scores;
  for (const StoredNight* head : heads) {
    const Expectations& other = head->night.expected;
    expected.subject = other.subject;
    expected.environment = other.environment;
    expected.survey = other.survey;
    expected.baseline = std::max(expected.baseline, other.baseline);
    add_warnings(expected.accepted, other.accepted);
    for (const Score& score : other.scores) scores[score.input] = score;
  }
  for (const auto& [input, score] : scores) expected.scores.push_back(score);
  return expected;
}

/// A value that stands out from its neighbours' owes that much to the luck of rounding errors.
double scatter_at(const Worst& worst) {
  constexpr double deviations = 4;
  if (!worst.neighbourhood) return 0;
  const Neighbourhood& around = *worst.neighbourhood;
  const bool exact =
      worst.verification.status == Status::proved && around.relative_noise.value_or(0) < 1e-6;
  const double above_neighbours =
      exact ? 0 : worst.value - around.nearby_value.value_or(worst.value);
  return std::max(deviations * around.noise.value_or(0), above_neighbours);
}

}  // namespace

std::string timestamp() {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)));
}

HuntRun::HuntRun(const SuiteHunt& hunt, const HuntOptions& options,
                 const std::filesystem::path& corpus, const std::filesystem::path& cache)
    : hunt_(hunt),
      problem_(make_problem(options)),
      rules_{hunt.tolerance, hunt.floor, 100 * format_of(problem_.target.precision).unit_roundoff(),
             problem_.target.objective().fails_above},
      corpus_(read_corpus(corpus / file_stem(hunt.name))),
      subject_(subject_in_words(problem_.target)),
      heads_(corpus_.heads()),
      replayer_(problem_, notes_),
      cache_(cache) {
  std::erase_if(heads_,
                [&](const StoredNight* head) { return head->night.expected.subject != subject_; });
  expected_ = reconcile(heads_);
  evidence_.environment = surroundings(problem_, problem_.target.code);
  for (const std::string& damage : corpus_.damage) {
    if (notes_.size() == most_named_files) {
      notes_.push_back(fmt::format("{} files are damaged in all", corpus_.damage.size()));
      break;
    }
    notes_.push_back("damaged, and left in place: " + damage);
  }
  take_entries();
}

void HuntRun::take_entries() {
  std::map<std::string, std::size_t> places;
  std::vector<std::string> misfits;
  for (const StoredEntry& stored : corpus_.entries) {
    Observation one;
    try {
      one = observation_of(problem_.target, entries_of(problem_.target, stored.entry.inputs));
    } catch (const InputError& error) {
      misfits.push_back(
          fmt::format("{}: {}", (corpus_.folder / stored.file).string(), error.what()));
      continue;
    }
    one.file = stored.file;
    one.finding = stored.entry.finding;
    // A file under another name than its digest was put there by someone who wants it kept.
    one.prunable = stored.file == one.id + ".json";
    const auto [place, is_new] = places.try_emplace(one.id, evidence_.stored.size());
    if (is_new) {
      evidence_.stored.push_back(std::move(one));
      continue;
    }
    Observation& twin = evidence_.stored[place->second];
    if (twin.prunable || one.prunable) doubles_.push_back(one.id + ".json");
    if (twin.prunable || one.finding == "regression") twin = std::move(one);
  }
  if (misfits.empty()) return;
  notes_.push_back(
      fmt::format("{} stored input{} no longer fit{} the target, and stay{} in place; {}",
                  misfits.size(), misfits.size() == 1 ? "" : "s", misfits.size() == 1 ? "s" : "",
                  misfits.size() == 1 ? "s" : "", misfits.front()));
}

std::optional<std::string> HuntRun::obstacle() const {
  if (!heads_.empty()) return std::nullopt;
  if (!corpus_.nights.empty()) {
    return fmt::format(
        "The baseline is for {}, but the hunt now asks for {}. Undo the change, or have `worstcase "
        "accept` begin a new baseline.",
        corpus_.nights.back().night.expected.subject, subject_);
  }
  if (!corpus_.damaged_night) return std::nullopt;
  return "Every record of the baseline is damaged. Restore one, or have `worstcase accept` begin a "
         "new baseline.";
}

void HuntRun::add_samples(std::uint64_t seed) {
  if (expected_.baseline) return;
  std::uint64_t index = 0;
  for (const Described& kind : start_catalogue()) {
    std::vector<double> x = draw_start(kind.name, problem_.layout, derive_seed(seed, ++index));
    if (!problem_.layout.project(x)) continue;
    Observation one = observation_of(problem_.target, problem_.layout.entries_of(x));
    const auto same = [&](const Observation& other) { return other.id == one.id; };
    if (std::any_of(evidence_.stored.begin(), evidence_.stored.end(), same)) continue;
    evidence_.stored.push_back(std::move(one));
  }
}

void HuntRun::replay() {
  for (Observation& one : evidence_.stored) {
    replayer_.observe(one, std::isnan(recorded_score(expected_, one.id).value_or(0)));
  }
  // After a merge, a record that was made with this very code knows better than the others.
  std::vector<const StoredNight*> matching = heads_;
  std::erase_if(matching, [&](const StoredNight* head) {
    return !replays_the_same(head->night.expected, evidence_.stored);
  });
  if (!matching.empty()) expected_ = reconcile(matching);
  replayer_.confirm(evidence_, expected_, rules_);
  identify_code();
  comparison_.emplace(problem_, rules_, expected_, evidence_, replayer_, notes_);
  comparison_->load(cache_, earlier_builds(corpus_.nights, subject_, evidence_.environment));
  problem_.sample_above = comparison_->sample_above();
}

/// Some code is loaded only by an evaluation.
void HuntRun::identify_code() {
  const auto worst = std::max_element(
      evidence_.stored.begin(), evidence_.stored.end(),
      [](const Observation& a, const Observation& b) { return a.score < b.score; });
  Prober prober(problem_.spec, problem_.limits);
  if (worst == evidence_.stored.end()) {
    prober.evaluate(problem_.start);
  } else if (!worst->failure) {
    prober.evaluate(worst->entries);
  }
  code_ = prober.code();
  evidence_.environment = surroundings(problem_, code_);
  add_warnings(notes_, code_.warnings);
}

std::vector<Arrays> HuntRun::starts(std::uint64_t seed) const {
  constexpr std::size_t worst_ones = 6;
  constexpr std::size_t most_starts = 12;
  std::vector<const Observation*> usable;
  for (const Observation& one : evidence_.stored) {
    // An interrupted search stores its findings, and must have the same starts when it goes on.
    const bool settled = one.finding.empty() || recorded_score(expected_, one.id);
    if (!one.file.empty() && one.score > no_value && settled) usable.push_back(&one);
  }
  std::stable_sort(usable.begin(), usable.end(),
                   [](const Observation* a, const Observation* b) { return a->score > b->score; });
  Random random(seed);
  std::vector<Arrays> chosen;
  for (std::size_t i = 0; i < std::min(usable.size(), most_starts); ++i) {
    if (i >= worst_ones) {
      std::swap(usable[i], usable[i + random.below(static_cast<int>(usable.size() - i))]);
    }
    chosen.push_back(arrays_of(problem_.target, usable[i]->entries));
  }
  return chosen;
}

void HuntRun::add(HuntResult result) {
  const Description& target = problem_.target;
  Report& report = result.report;
  const bool interrupted = report.search.stop == Stop::interrupted;
  std::erase_if(report.findings, [&](const Finding& finding) {
    if (finding.kind != FindingKind::hang || interrupted) return false;
    if (replayer_.truly_hangs(entries_of(target, finding.inputs))) return false;
    report.warnings.emplace_back("an evaluation timed out, but ended when it was given more time");
    return true;
  });
  add_warnings(notes_, report.warnings);
  if (const std::optional<Worst>& worst = report.worst) {
    Observation& one = evidence_.found.emplace_back(
        observation_of(target, entries_of(target, worst->inputs), worst->value));
    evidence_.unstable = evidence_.unstable || worst->verification.status == Status::unstable;
    evidence_.scatter = scatter_at(*worst);
    if (evidence_.unstable && !interrupted) replayer_.repeat(one);
  }
  for (const Finding& finding : report.findings) {
    if (finding.kind == FindingKind::threshold) continue;
    evidence_.found.push_back(observation_of(target, entries_of(target, finding.inputs)));
    evidence_.found.back().failure = {finding.kind, finding.message};
  }
  search_ = std::move(result);
}

RunVerdict HuntRun::decide_verdict() {
  std::vector<const Night*> nights;
  for (const StoredNight& stored : corpus_.nights) {
    if (stored.night.expected.subject != subject_) nights.clear();
    if (stored.night.expected.subject == subject_) nights.push_back(&stored.night);
  }
  // The comparison can take long, and has nothing to add to a stored input that has regressed.
  RunVerdict result = decide(rules_, expected_, recent_climb(nights), evidence_);
  const bool interrupted = search_ && search_->report.search.stop == Stop::interrupted;
  const bool settled =
      result.verdict == Verdict::regressed && find_score(expected_, result.witness->id) != nullptr;
  if (interrupted || settled) return result;
  comparison_->compare(search_ ? search_->sample : InputSample());
  return decide(rules_, expected_, recent_climb(nights), evidence_);
}

}  // namespace worstcase
