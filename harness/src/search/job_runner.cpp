#include "search/job_runner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <tuple>

#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/numerics/bytes.hpp>

#include "checks/repair.hpp"

namespace worstcase {
namespace {

/// The optimizer of the chain that made evaluation number `count`.
const std::string& optimizer_at(const Episode& episode, const EpisodeResult& result,
                                std::int64_t count) {
  std::size_t stage = 0;
  for (; stage + 1 < result.stages.size(); ++stage) {
    count -= result.stages[stage].evaluations;
    if (count <= 0) break;
  }
  return episode.chain[stage];
}

/// The target as the optimizers see it, and the keeper of what an episode sees on its way.
class TargetFunction final : public Function {
 public:
  TargetFunction(WorkerContext& context, const Job& job)
      : context_(context),
        target_(context.target()),
        layout_(target_.layout()),
        job_(job),
        dense_(layout_.dense()),
        sampling_(job.sample_above < HUGE_VAL) {}

  double value(const double* x) override {
    scalar_ = true;
    const double* const entries = expanded(x, 1);
    const double value = target_.evaluate(entries);
    if (is_sampled(value))
      outcome_.sample.add({entries, std::size_t(layout_.entry_count())}, value);
    return value;
  }

  bool batch_values(const double* x, double* values) override {
    if (!job_.lanes || !target_.description().objective().lanes) return false;
    scalar_ = false;
    const double* const entries = expanded(x, batch_width);
    if (!target_.evaluate_lanes(entries, values)) return false;
    for (int lane = 0; lane < batch_width && sampling_; ++lane) {
      if (!is_sampled(values[lane])) continue;
      std::vector<double> point(layout_.entry_count());
      for (std::size_t i = 0; i < point.size(); ++i) point[i] = entries[i * batch_width + lane];
      outcome_.sample.add(point, values[lane]);
    }
    return true;
  }

  std::optional<Number> value_in(wc_arithmetic& arithmetic, std::span<const Number> x) override {
    const ArithmeticScope scope(&arithmetic);
    std::vector<Number> entries;
    for (const auto [variable, sign] : layout_.sources()) {
      entries.push_back(variable < 0 ? Number(0) : (sign < 0 ? -x[variable] : x[variable]));
    }
    return target_.evaluate_in(arithmetic, entries);
  }

  void improved(std::span<const double> x, double value, std::int64_t count) override {
    Watch& watch = context_.watch();
    const int slot = 1 - watch.best_slot.load(std::memory_order_relaxed);
    std::copy(x.begin(), x.end(), watch.best[slot]);
    watch.best_value[slot].store(value, std::memory_order_relaxed);
    watch.best_slot.store(slot, std::memory_order_release);
    latest_ = {count, value};
    // The rungs keep earlier bests at ever longer intervals: back from the latest like the marks
    // on a ruler, and on from the first, since artefacts may begin anywhere in a climb.
    if (++rises_ % 4 == 0) {
      keep_rung(std::countr_zero(rises_) / 2, x);
    } else if (rises_ >= next_early_rung_) {
      keep_rung(std::max(ladder_.size(), ruler_rungs), x);
      next_early_rung_ = rises_ + rises_ / 2 + 1;
    }
    if (value > job_.incumbent) add_improvement(outcome_.history, {count, value});
  }

  void failed(std::span<const double> x, double value, std::int64_t count) override {
    // Only the scalar path knows whether a NaN stands for an exception.
    if (!scalar_) target_.evaluate(expanded(x.data(), 1));
    FailureGroup group{target_.failure(value), value, 1, job_.episode.chain.front()};
    if (add_failure(outcome_.failures, std::move(group))) {
      first_failed_at_.push_back(count);
      context_.note(to_bytes(JobResult{.failures = outcome_.failures}));
    }
    if (job_.stop_at_failure) context_.watch().meter.stop = true;
  }

  JobResult finish(EpisodeResult result) && {
    const Episode& episode = job_.episode;
    const auto is_latest = [&](const Rung& rung) { return rung.count == latest_.first; };
    if (std::none_of(ladder_.begin(), ladder_.end(), is_latest)) keep_rung(0, result.best);
    std::sort(ladder_.begin(), ladder_.end(),
              [](const Rung& a, const Rung& b) { return a.value > b.value; });
    const bool plain = target_.description().objective().kind == WC_PLAIN;
    for (const Rung& rung : ladder_) {
      if (rung.x.empty()) continue;
      outcome_.candidates.push_back({rung.value, layout_.entries_of(rung.x),
                                     optimizer_at(episode, result, rung.count), episode.origin,
                                     plain});
      if (plain || rung.value <= job_.incumbent) break;
    }
    for (Improvement& rise : outcome_.history) {
      rise.optimizer = optimizer_at(episode, result, rise.evaluations);
    }
    for (std::size_t i = 0; i < first_failed_at_.size(); ++i) {
      outcome_.failures[i].found_by = optimizer_at(episode, result, first_failed_at_[i]);
    }
    outcome_.result = std::move(result);
    return std::move(outcome_);
  }

 private:
  static constexpr std::size_t ruler_rungs = 32;

  struct Rung {
    std::vector<double> x;
    double value = no_value;
    std::int64_t count = 0;
  };

  bool is_sampled(double value) const { return sampling_ && !(value <= job_.sample_above); }

  void keep_rung(std::size_t level, std::span<const double> x) {
    if (level >= ladder_.size()) ladder_.resize(level + 1);
    ladder_[level].x.assign(x.begin(), x.end());
    std::tie(ladder_[level].count, ladder_[level].value) = latest_;
  }

  const double* expanded(const double* x, int width) {
    if (dense_) return x;
    entries_.resize(static_cast<std::size_t>(layout_.entry_count()) * batch_width);
    layout_.expand(x, entries_.data(), width);
    return entries_.data();
  }

  WorkerContext& context_;
  LoadedTarget& target_;
  const Layout& layout_;
  const Job& job_;
  bool dense_;
  bool sampling_;
  bool scalar_ = true;
  std::vector<double> entries_;
  std::uint64_t rises_ = 0;
  std::uint64_t next_early_rung_ = 1;
  std::pair<std::int64_t, double> latest_{0, no_value};  ///< The count and value of the last rise.
  std::vector<Rung> ladder_;
  std::vector<std::int64_t> first_failed_at_;
  JobResult outcome_;
};

/// Keeps an artefact of the fast objective from steering later rounds or ending the hunt.
void check(LoadedTarget& target, const Job& job, JobResult& outcome) {
  const double began = now();
  CheckedCandidates checked =
      keep_what_holds(target, std::move(outcome.candidates), job.incumbent, job.threshold);
  outcome.candidates = std::move(checked.candidates);
  outcome.refutations = checked.refutations;
  outcome.check_evaluations = checked.evaluations;
  outcome.check_seconds = now() - began;
  if (outcome.refutations.count == 0) return;
  EpisodeResult& result = outcome.result;
  const bool any = !outcome.candidates.empty();
  result.value = any ? outcome.candidates.front().value : no_value;
  result.best.clear();
  if (any) result.best = target.layout().variables_of(outcome.candidates.front().entries);
  std::erase_if(outcome.history,
                [&](const Improvement& rise) { return rise.value > result.value; });
}

}  // namespace

std::string run_job(WorkerContext& context, const std::string& request) {
  const Job job = from_bytes<Job>(request);
  LoadedTarget& target = context.target();
  Meter& meter = context.watch().meter;
  TargetFunction function(context, job);
  Evaluator evaluator(target.layout(), function, meter, job.episode.budget, job.stop_at);
  EpisodeResult result = run_episode(job.episode, evaluator);
  JobResult outcome = std::move(function).finish(std::move(result));
  outcome.rejected = meter.rejected;
  const bool long_enough = outcome.result.evaluations >= job.least_to_check && !meter.stop;
  outcome.warnings = target.warnings();
  const bool promising = outcome.result.value > job.incumbent && !outcome.candidates.front().held;
  if (promising && (long_enough || outcome.result.value >= job.stop_at)) {
    context.note(to_bytes(outcome));
    check(target, job, outcome);
  }
  return to_bytes(outcome);
}

JobResult salvage(const Job& job, const Layout& layout, const Watch& watch,
                  const std::vector<std::string>& notes) {
  JobResult outcome = notes.empty() ? JobResult{} : from_bytes<JobResult>(notes.back());
  EpisodeResult& result = outcome.result;
  // The episode was whole, and only the check of its best was lost.
  if (!result.stages.empty()) return outcome;
  result.faulted = true;
  result.evaluations = std::clamp<std::int64_t>(watch.meter.evaluations, 0, job.episode.budget);
  outcome.rejected = watch.meter.rejected;
  const int slot = watch.best_slot & 1;
  if (!std::isfinite(watch.best_value[slot])) return outcome;
  result.value = watch.best_value[slot];
  result.best.assign(watch.best[slot], watch.best[slot] + layout.size());
  const std::string chain = fmt::to_string(fmt::join(job.episode.chain, ","));
  outcome.history.push_back({result.evaluations, result.value, chain});
  outcome.candidates.push_back(
      {result.value, layout.entries_of(result.best), chain, job.episode.origin});
  return outcome;
}

void add_improvement(std::vector<Improvement>& history, Improvement improvement) {
  const std::size_t size = history.size();
  if (size >= 2 && history[size - 1].evaluations - history[size - 2].evaluations <
                       history[size - 2].evaluations / 20) {
    history.pop_back();
  }
  history.push_back(std::move(improvement));
}

}  // namespace worstcase
