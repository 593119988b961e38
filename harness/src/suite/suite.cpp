// Runs a suite's hunts in turn, and writes so that a kill at any moment loses no verdict.
//
// The summary says from the start that no hunt has finished, so the folder never shows an earlier
// night's green. What a hunt has to write goes first into a journal, then into the corpus, the
// report and the summary. A resumed run completes a journal rather than run its hunt twice.
#include "suite/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include <worstcase/formats/files.hpp>
#include <worstcase/reports/report_json.hpp>
#include <worstcase/reports/text.hpp>

#include "model/budget.hpp"
#include "search/checkpoint.hpp"
#include "suite/hunt_run.hpp"
#include "suite/output_folder.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

/// Every hunt gets this long, even when the suite's time is up.
constexpr double least_seconds = 0.05;

/// A hunt's claim on a total time.
double weight_of(const SuiteHunt& hunt) {
  return hunt.options.seconds.value_or(30);
}

/// Makes an error in the step the hunt's own, so that it stops neither other steps nor other hunts.
void noting_errors(HuntOutcome& outcome, const std::function<void()>& step) {
  try {
    step();
  } catch (const std::runtime_error& error) {
    // A verdict that is already red says more than the error that followed it.
    if (outcome.finished && is_red(outcome.verdict)) {
      outcome.notes.emplace_back(error.what());
      return;
    }
    outcome.verdict = Verdict::error;
    outcome.reason = error.what();
    outcome.finished = true;
  }
}

class Runner {
 public:
  Runner(const Suite& suite, const SuiteOptions& options)
      : options_(options),
        total_seconds_(options.total_seconds ? options.total_seconds : suite.total_seconds),
        summary_{.suite = suite.file.string(),
                 .fingerprint = suite.fingerprint,
                 .time = timestamp(),
                 .seed = options.seed.value_or(std::random_device()()),
                 .replay_only = options.replay_only,
                 .shard = options.shard.index,
                 .shards = options.shard.count} {
    for (std::size_t i = 0; i < suite.hunts.size(); ++i) {
      const SuiteHunt& hunt = suite.hunts[i];
      if (summary_.shards > 1) summary_.all_hunts.push_back(hunt.name);
      if (static_cast<int>(i) % summary_.shards + 1 != summary_.shard) continue;
      hunts_.push_back(&hunt);
      summary_.hunts.push_back({hunt.name, Verdict::error, "It has not run to its end."});
    }
  }

  SuiteSummary run() && {
    if (!(options_.resume && take_up())) begin_afresh();
    if (!options_.replay_only) options_.log(fmt::format("seed {}", summary_.seed));
    for (std::size_t i = 0; i < hunts_.size() && !interrupted(); ++i) {
      HuntOutcome& outcome = summary_.hunts[i];
      if (!outcome.finished) {
        outcome = attempt(i);
        write_summary(options_.out, summary_);
        options_.log(fmt::format("[{}/{}] {}: {}{}", i + 1, hunts_.size(), outcome.name,
                                 name_of(outcome.verdict),
                                 outcome.value ? ", " + brief(*outcome.value) : ""));
      }
      if (outcome.finished) forget(*hunts_[i]);
    }
    BuildCache(options_.cache).prune();
    return std::move(summary_);
  }

 private:
  bool interrupted() const { return options_.interrupt != nullptr && *options_.interrupt; }

  fs::path file_for(const SuiteHunt& hunt, std::string_view ending) const {
    return options_.out / (file_stem(hunt.name) += ending);
  }

  void forget(const SuiteHunt& hunt) const {
    std::error_code ignored;
    fs::remove(file_for(hunt, ".json.checkpoint"), ignored);
    fs::remove(file_for(hunt, ".journal"), ignored);
  }

  void begin_afresh() {
    for (const SuiteHunt* hunt : hunts_) forget(*hunt);
    write_summary(options_.out, summary_);
  }

  /// Goes on from the summary of an unfinished run, if there is one.
  bool take_up() {
    const fs::path file = own_summary(options_.out, summary_);
    std::error_code ignored;
    SuiteSummary earlier;
    if (fs::exists(file, ignored)) earlier = parse_summary(read_file(file), file.string());
    if (std::all_of(earlier.hunts.begin(), earlier.hunts.end(),
                    [](const HuntOutcome& hunt) { return hunt.finished; })) {
      options_.log(fmt::format("nothing to resume in {}; starting afresh", options_.out.string()));
      return false;
    }
    if (earlier.fingerprint != summary_.fingerprint || earlier.hunts.size() != hunts_.size() ||
        earlier.replay_only != summary_.replay_only ||
        earlier.seed != options_.seed.value_or(earlier.seed)) {
      throw InputError(fmt::format(
          "{} is from a run with another suite file, --filter, --seed or --replay-only; leave out "
          "--resume to start afresh",
          file.string()));
    }
    summary_ = std::move(earlier);
    for (const HuntOutcome& hunt : summary_.hunts) began_ -= hunt.finished ? hunt.seconds : 0;
    options_.log(fmt::format("resuming the run of {}", summary_.time));
    return true;
  }

  HuntOutcome attempt(std::size_t index) {
    const SuiteHunt& hunt = *hunts_[index];
    const fs::path journal_file = file_for(hunt, ".journal");
    const double began = now();
    Journal journal{{.name = hunt.name, .published = hunt.published}};
    HuntOutcome& outcome = journal.outcome;
    noting_errors(outcome, [&] {
      if (fs::exists(journal_file)) {
        journal = parse_journal(read_file(journal_file), journal_file.string());
        return;
      }
      const HuntOptions options = options_for(hunt);
      journal = try_hunt(index, options);
      outcome.seed = options.seed;
      outcome.seconds = now() - began;
      const bool recorded = outcome.finished && !journal.change.added.empty();
      if (recorded) write_file(journal_file, to_json(journal));
    });
    noting_errors(outcome, [&] { commit(options_.corpus / file_stem(hunt.name), journal.change); });
    noting_errors(outcome, [&] {
      if (journal.report.empty()) return;
      write_hunt(options_.out, parse_report(journal.report, hunt.name), outcome);
    });
    if (outcome.report.empty()) {
      std::error_code ignored;
      for (const char* ending : {".json", ".html"}) fs::remove(file_for(hunt, ending), ignored);
    }
    return std::move(outcome);
  }

  HuntOptions options_for(const SuiteHunt& hunt) const {
    HuntOptions options = hunt.options;
    // By name, so that a hunt's seed does not depend on which others run.
    if (!hunt.has_seed || options_.seed) {
      options.seed = short_seed(summary_.seed, std::stoull(digest(hunt.name), nullptr, 16));
    }
    options.jobs = options_.jobs.value_or(options.jobs);
    options.progress = options_.progress;
    options.interrupt = options_.interrupt;
    return options;
  }

  /// Holds a hunt to its share of the time that is left.
  void limit_time(std::size_t index, HuntOptions& options) const {
    if (!total_seconds_) return;
    double weights = 0;
    for (const SuiteHunt* hunt : std::span(hunts_).subspan(index)) weights += weight_of(*hunt);
    const double left = *total_seconds_ - (now() - began_);
    const double share = std::max(left * weight_of(*hunts_[index]) / weights, least_seconds);
    const Budget budget = budget_of(options);
    options.evaluations = budget.evaluations;
    options.seconds = std::min(budget.seconds.value_or(HUGE_VAL), share);
  }

  Journal try_hunt(std::size_t index, HuntOptions options) const {
    const SuiteHunt& hunt = *hunts_[index];
    HuntRun run(hunt, options, options_.corpus, options_.cache);
    std::optional<std::string> obstacle = run.obstacle();
    if (!obstacle && options_.replay_only && !run.has_inputs()) {
      obstacle = fmt::format("There is nothing to replay in {}; run the suite in full first.",
                             (options_.corpus / file_stem(hunt.name)).string());
    }
    if (obstacle) {
      Journal journal{run.outcome()};
      journal.outcome.reason = *obstacle;
      journal.outcome.replayed = 0;
      journal.outcome.finished = true;
      return journal;
    }
    // A named chain is an experiment, whose first result should be its own.
    if (!options_.replay_only && options.optimizer == "auto") run.add_samples(options.seed);
    run.replay();
    if (options_.replay_only) return run.conclude(false);
    options.corpus = run.starts(options.seed);
    limit_time(index, options);
    HuntResult result = search_on(hunt, run.problem(), options);
    const bool whole = result.report.search.stop != Stop::interrupted;
    run.add(std::move(result));
    return whole ? run.conclude(true) : run.abandon();
  }

  HuntResult search_on(const SuiteHunt& hunt, const Problem& problem,
                       const HuntOptions& options) const {
    const fs::path file = file_for(hunt, ".json.checkpoint");
    Checkpoint checkpoint(file, problem, options, {}, options_.log);
    try {
      if (const std::optional<SavedSearch> saved = read_checkpoint(file)) checkpoint.resume(*saved);
    } catch (const InputError& error) {
      options_.log(fmt::format("{} starts again: {}", hunt.name, error.what()));
    }
    return worstcase::hunt(problem, options, options_.make_executor, &checkpoint);
  }

  const SuiteOptions& options_;
  std::optional<double> total_seconds_;
  SuiteSummary summary_;
  std::vector<const SuiteHunt*> hunts_;  ///< Of this shard.
  double began_ = now();
};

}  // namespace

SuiteSummary run_suite(const Suite& suite, const SuiteOptions& options) {
  return Runner(suite, options).run();
}

}  // namespace worstcase
