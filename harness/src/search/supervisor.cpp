#include "search/supervisor.hpp"

#include <algorithm>
#include <cereal/types/deque.hpp>
#include <cereal/types/map.hpp>
#include <deque>
#include <map>

#include <worstcase/numerics/bytes.hpp>
#include <worstcase/optimizers/planner.hpp>

#include "isolation/worker.hpp"

namespace worstcase {
namespace {

PlanOptions plan_options(const Problem& problem, const HuntOptions& options) {
  PlanOptions plan;
  plan.chain = parse_chain(options.optimizer);
  plan.restarts = options.restarts;
  plan.starts = {problem.layout.variables_of(problem.start)};
  for (const Arrays& inputs : options.corpus) {
    plan.starts.push_back(problem.layout.variables_of(entries_of(problem.target, inputs)));
  }
  plan.seed = options.seed;
  plan.evaluations = budget_of(options).evaluations.value_or(0);
  plan.tuning = {options.tol, options.stop_noise};
  plan.round_size = options.round_size;
  plan.generic = runs_in_any_arithmetic(problem.target.objective()) &&
                 problem.target.precision == Precision::binary64;
  return plan;
}

/// Two rounds are under way at any time, so that no worker waits for the end of one. Everything
/// that a job depends on is fixed when its round is planned, and so does not depend on timing.
class Supervisor {
 public:
  Supervisor(const Problem& problem, const HuntOptions& options, Executor& executor,
             Checkpoint* checkpoint)
      : options_(options),
        executor_(executor),
        checkpoint_(checkpoint),
        budget_(budget_of(options)),
        threshold_(problem.target.objective().fails_above),
        sample_above_(problem.sample_above),
        planner_(make_planner(problem.layout, plan_options(problem, options))) {}

  SearchResult run() && {
    if (checkpoint_ != nullptr && !checkpoint_->resumed_state().empty()) {
      restore(checkpoint_->resumed_state());
    } else {
      plan_round();
      plan_round();
    }
    std::optional<Stop> stop = merge_in_order();
    while (!stop) {
      submit_jobs();
      if (unsaved_ && checkpoint_ != nullptr && checkpoint_->is_due()) save();
      for (auto& [id, outcome] : executor_.wait()) {
        finished_[id] = std::move(outcome);
        unsaved_ = true;
      }
      stop = merge_in_order();
      if (!stop) stop = cut_short();
      report_progress();
    }
    return {std::move(tally_), *stop, now() - began_};
  }

 private:
  /// Running jobs are left out of a checkpoint, and give the same outcomes when they run again.
  template <class Archive>
  void transfer(Archive&& archive, std::string& plan, double& seconds) {
    archive(plan, seconds, tally_, jobs_, round_sizes_, first_id_, results_, finished_);
  }

  void save() {
    unsaved_ = false;
    checkpoint_->save([&] {
      std::string plan = planner_->save();
      double seconds = now() - began_;
      std::ostringstream stream;
      transfer(cereal::BinaryOutputArchive(stream), plan, seconds);
      return std::move(stream).str();
    });
  }

  void restore(const std::string& state) {
    std::string plan;
    double seconds = 0;
    std::istringstream stream(state);
    try {
      transfer(cereal::BinaryInputArchive(stream), plan, seconds);
      planner_->restore(plan);
    } catch (const std::exception&) {
      throw InputError("the checkpoint was written by another build, and cannot be read");
    }
    began_ -= seconds;
  }

  void submit_jobs() {
    // After a checkpoint, some jobs have ended that this process never submitted.
    for (submitted_ = std::max(submitted_, results_.size()); submitted_ < jobs_.size();
         ++submitted_) {
      const std::int64_t id = first_id_ + static_cast<std::int64_t>(submitted_);
      if (finished_.contains(id)) continue;
      if (!executor_.has_room()) return;
      executor_.submit(id, jobs_[submitted_]);
    }
  }

  void plan_round() {
    std::int64_t available = budget_.evaluations.value_or(INT64_MAX / 2) - tally_.evaluations;
    for (const Job& job : jobs_) available -= job.episode.budget;
    std::vector<Episode> round = available > 0 ? planner_->plan(available) : std::vector<Episode>{};
    round_sizes_.push_back(round.size());
    for (Episode& episode : round) {
      jobs_.push_back({std::move(episode), stop_value(), options_.first, tally_.incumbent(),
                       timeout(), least_to_check(), threshold_.value_or(HUGE_VAL), sample_above_});
    }
  }

  double stop_value() const {
    const double asked = options_.stop_at.value_or(HUGE_VAL);
    if (!options_.first || !threshold_) return asked;
    return std::min(asked, std::nextafter(*threshold_, HUGE_VAL));
  }

  /// An evaluation in higher precision costs some hundreds of plain ones. Checks keep to a few per
  /// cent of the search, until one has shown that this objective has artefacts to keep out.
  std::int64_t least_to_check() const {
    if (tally_.refutations.count > 0) return 100;
    return tally_.check_evaluations * 10'000 <= tally_.evaluations ? 300 : INT64_MAX;
  }

  /// Once a hang is on record, more of them would only burn the budget, so they are cut sooner.
  double timeout() const {
    const double full = options_.limits.timeout_seconds;
    if (!tally_.has_seen(FindingKind::hang)) return full;
    const double usual = (now() - began_) / static_cast<double>(tally_.evaluations + 1);
    return std::clamp(4 * usual, std::min(full, std::max(full / 50, 0.02)), full);
  }

  /// Merges every outcome whose turn has come, and says whether the search is over.
  std::optional<Stop> merge_in_order() {
    for (;;) {
      if (results_.size() == round_sizes_.front()) {
        if (jobs_.empty()) return out_of_work();
        close_round();
        continue;
      }
      const auto next = finished_.find(first_id_ + static_cast<std::int64_t>(results_.size()));
      if (next == finished_.end()) return std::nullopt;
      results_.push_back(next->second.result);
      merge(next->first, std::move(next->second));
      finished_.erase(next);
      if (options_.first && !tally_.failures.empty()) return Stop::first_finding;
      const double value = results_.back().value;
      if (options_.first && threshold_ && value > *threshold_) return Stop::first_finding;
      if (options_.stop_at && value >= *options_.stop_at) return Stop::stop_at;
    }
  }

  /// A target that breaks the protocol before it has given any value is wrong for every input.
  void refuse_broken_target(const JobResult& outcome) const {
    if (tally_.best_value() > no_value || outcome.result.value > no_value) return;
    for (const FailureGroup& group : outcome.failures) {
      if (group.first.breach) throw JobError(group.first.message);
    }
  }

  void merge(std::int64_t id, JobResult outcome) {
    refuse_broken_target(outcome);
    tally_.add(jobs_[id - first_id_].episode, std::move(outcome), options_.optimizer != "auto",
               threshold_);
  }

  void close_round() {
    std::vector<Episode> round;
    for (std::size_t i = 0; i < results_.size(); ++i) {
      round.push_back(std::move(jobs_.front().episode));
      jobs_.pop_front();
    }
    planner_->absorb(round, results_);
    first_id_ += static_cast<std::int64_t>(round.size());
    submitted_ -= std::min(submitted_, round.size());
    results_.clear();
    round_sizes_.pop_front();
    plan_round();
  }

  Stop out_of_work() const {
    return tally_.evaluations == budget_.evaluations ? Stop::evaluations : Stop::converged;
  }

  /// Ends the search if its time is up or the user asks, keeping all that was found.
  std::optional<Stop> cut_short() {
    const bool interrupted = options_.interrupt != nullptr && *options_.interrupt;
    if (!interrupted && !(budget_.seconds && now() - began_ >= *budget_.seconds))
      return std::nullopt;
    // Episodes that are cut short go into the report, but would change the course of the search.
    if (interrupted && checkpoint_ != nullptr) save();
    for (auto& [id, outcome] : executor_.stop()) finished_[id] = std::move(outcome);
    for (auto& [id, outcome] : finished_) merge(id, std::move(outcome));
    finished_.clear();
    return interrupted ? Stop::interrupted : Stop::time;
  }

  void report_progress() {
    constexpr double interval = 0.1;
    if (!options_.progress || now() - reported_ < interval) return;
    reported_ = now();
    auto [evaluations, best] = executor_.glimpse();
    for (const auto& [id, outcome] : finished_) evaluations += outcome.result.evaluations;
    Progress progress{tally_.evaluations + evaluations, now() - began_};
    // Running episodes have not been checked, so their values show only while there is no other.
    if (tally_.best_value() > no_value) best = tally_.best_value();
    if (best > no_value) progress.best = best;
    double left = budget_.seconds.value_or(HUGE_VAL) - progress.seconds;
    if (budget_.evaluations && progress.evaluations > 0) {
      const double done = static_cast<double>(progress.evaluations);
      left =
          std::min(left, progress.seconds * (static_cast<double>(*budget_.evaluations) / done - 1));
    }
    if (left < HUGE_VAL) progress.seconds_left = std::max(left, 0.0);
    progress.findings = tally_.has_seen(FindingKind::hang) + (threshold_ && best > *threshold_);
    for (const FailureGroup& group : tally_.failures) {
      progress.findings += group.first.kind != FindingKind::hang;
    }
    options_.progress(progress);
  }

  const HuntOptions& options_;
  Executor& executor_;
  Checkpoint* checkpoint_;
  bool unsaved_ = true;
  Budget budget_;
  std::optional<double> threshold_;
  double sample_above_;
  std::unique_ptr<Planner> planner_;
  Tally tally_;
  std::deque<Job> jobs_;  ///< Of the two rounds under way.
  std::deque<std::size_t> round_sizes_;
  std::int64_t first_id_ = 0;  ///< Of jobs_.front().
  std::size_t submitted_ = 0;
  std::vector<EpisodeResult> results_;          ///< Of the older round, as far as it is merged.
  std::map<std::int64_t, JobResult> finished_;  ///< Ahead of their turn.
  double began_ = now();
  double reported_ = began_;
};

}  // namespace

SearchResult search(const Problem& problem, const HuntOptions& options, Executor& executor,
                    Checkpoint* checkpoint) {
  return Supervisor(problem, options, executor, checkpoint).run();
}

}  // namespace worstcase
