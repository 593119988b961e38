// The executor that runs jobs in workers on this machine.
#include <sched.h>

#include <algorithm>

#include <worstcase/numerics/bytes.hpp>

#include "search/executor.hpp"
#include "search/job_runner.hpp"
#include "system/container.hpp"

namespace worstcase {
namespace {

int usable_cores() {
  cpu_set_t cores;
  const int allowed = ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
  return std::min(allowed, container().cores().value_or(allowed));
}

class WorkerPool final : public Executor {
 public:
  WorkerPool(const TargetSpec& spec, const Limits& limits, const Layout& layout, int jobs,
             double most_wait_seconds)
      : spec_(spec),
        limits_(limits),
        layout_(layout),
        size_(jobs > 0 ? jobs : usable_cores()),
        most_wait_seconds_(most_wait_seconds) {}

  bool has_room() const override {
    return seats_.size() - std::count_if(seats_.begin(), seats_.end(), is_free) < size_;
  }

  void submit(std::int64_t id, const Job& job) override {
    auto seat = std::find_if(seats_.begin(), seats_.end(), is_free);
    if (seat == seats_.end()) {
      seat = seats_.insert(seat, {std::make_unique<Worker>(spec_, limits_, run_job)});
    }
    seat->id = id;
    seat->job = job;
    seat->waiting = true;
    begin_waiting();
  }

  Finished wait() override {
    Worker::wait(running(), most_wait_seconds_);
    Finished finished;
    for (Seat& seat : seats_) {
      const std::optional<Reply> reply = poll(seat);
      if (!reply) continue;
      if (!reply->failure) {
        finished.emplace_back(seat.id, from_bytes<JobResult>(reply->bytes));
      } else if (reply->activity == Activity::evaluating_lanes && !stopping_) {
        // Lanes give the same bits, so a run without them fails at the one input to blame.
        seat.job.lanes = false;
        seat.waiting = true;
      } else {
        finished.emplace_back(seat.id, after_loss(seat, *reply));
      }
    }
    if (short_of_memory_) {
      for (auto& [id, outcome] : finished) {
        outcome.warnings.emplace_back(
            "the kernel killed a worker for want of memory, so fewer were used; lower --jobs");
      }
    }
    if (seats_.size() > size_) std::erase_if(seats_, is_free);
    if (!stopping_) begin_waiting();
    return finished;
  }

  Finished stop() override {
    constexpr double grace_seconds = 0.03;
    stopping_ = true;
    for (Worker* worker : running()) worker->watch().meter.stop = true;
    Finished finished;
    for (const double end = now() + grace_seconds; !running().empty() && now() < end;) {
      for (auto& job : wait()) finished.push_back(std::move(job));
    }
    for (Seat& seat : seats_) {
      if (is_free(seat)) continue;
      seat.waiting = false;
      const std::vector<std::string> notes = seat.worker->kill();
      finished.emplace_back(seat.id, salvage(seat.job, layout_, seat.worker->watch(), notes));
    }
    stopping_ = false;
    return finished;
  }

  std::pair<std::int64_t, double> glimpse() const override {
    std::pair<std::int64_t, double> seen{0, no_value};
    for (const Worker* worker : running()) {
      const Watch& watch = worker->watch();
      seen.first += watch.meter.evaluations;
      seen.second = std::max<double>(seen.second, watch.best_value[watch.best_slot & 1]);
    }
    return seen;
  }

 private:
  struct Seat {
    std::unique_ptr<Worker> worker;
    std::int64_t id = 0;
    Job job;
    bool waiting = false;  ///< The job has yet to begin, or to begin again.
    bool alone = false;    ///< It began when the pool had one worker.
  };

  static bool is_free(const Seat& seat) { return !seat.waiting && !seat.worker->busy(); }

  /// Workers that do not fit in the memory together may fit when there are fewer. A job gives the
  /// same result when it is run again.
  std::optional<Reply> poll(Seat& seat) {
    try {
      return seat.worker->poll();
    } catch (const KilledForMemory&) {
      if (seat.alone) throw;
      size_ = std::clamp<std::size_t>((running().size() + 1) / 2, 1, size_);
      short_of_memory_ = true;
      seat.waiting = true;
      return std::nullopt;
    }
  }

  std::vector<Worker*> running() const {
    std::vector<Worker*> workers;
    for (const Seat& seat : seats_) {
      if (seat.worker->busy()) workers.push_back(seat.worker.get());
    }
    return workers;
  }

  void begin_waiting() {
    for (Seat& seat : seats_) {
      if (!seat.waiting) continue;
      Watch& watch = seat.worker->watch();
      watch.meter.evaluations = 0;
      watch.meter.rejected = 0;
      watch.meter.stop = false;
      watch.best_slot = 0;
      watch.best_value[0] = no_value;
      if (running().size() >= size_) continue;
      seat.waiting = false;
      seat.alone = size_ == 1;
      seat.worker->set_timeout(seat.job.timeout_seconds);
      seat.worker->send(to_bytes(seat.job));
    }
  }

  JobResult after_loss(const Seat& seat, const Reply& reply) const {
    JobResult outcome = salvage(seat.job, layout_, seat.worker->watch(), reply.notes);
    // A failure in another arithmetic is no fault of the routine in its own.
    if (reply.activity == Activity::evaluating) {
      add_failure(outcome.failures, {*reply.failure, NAN, 1, seat.job.episode.chain.front()});
    }
    return outcome;
  }

  TargetSpec spec_;
  Limits limits_;
  const Layout& layout_;
  std::size_t size_;
  double most_wait_seconds_;
  std::vector<Seat> seats_;
  bool stopping_ = false;
  bool short_of_memory_ = false;
};

}  // namespace

std::unique_ptr<Executor> make_worker_pool(const Problem& problem, int jobs) {
  return make_polled_worker_pool(problem.spec, problem.limits, problem.layout, jobs, HUGE_VAL);
}

std::unique_ptr<Executor> make_polled_worker_pool(const TargetSpec& spec, const Limits& limits,
                                                  const Layout& layout, int jobs,
                                                  double most_wait_seconds) {
  return std::make_unique<WorkerPool>(spec, limits, layout, jobs, most_wait_seconds);
}

}  // namespace worstcase
