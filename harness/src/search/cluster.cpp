#include "search/cluster.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cereal/types/variant.hpp>
#include <csignal>
#include <map>

#include <worstcase/numerics/bytes.hpp>
#include <worstcase/reports/text.hpp>

#include "isolation/prober.hpp"
#include "model/environment.hpp"
#include "system/launch.hpp"

namespace worstcase {
namespace {

/// MPI has no descriptor to sleep on, so ranks look for messages this often.
constexpr double poll_seconds = 4e-4;

/// Rank 0 sends the first five, and the others answer with the rest.
enum class Kind { begin, job, stop, end, quit, finished, stopped, error };

struct Letter {
  Kind kind = Kind::quit;
  int hunt = 0;  ///< Its number. What comes late from an earlier hunt is dropped.
  std::string bytes;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, hunt, bytes);
  }
};

/// What a rank needs to run the jobs of a hunt.
struct Briefing {
  TargetSpec spec;
  Limits limits;
  Description target;
  int jobs = 1;
  std::vector<std::pair<std::string, std::string>> environment;

  template <class Archive>
  void serialize(Archive& archive) {
    // Bound by position, so that a new field cannot be left out.
    auto& [name, objective, parameters, plugins, precision, exec, exec_inputs, ranges] = spec;
    auto& [timeout_seconds, memory_bytes] = limits;
    archive(name, objective, parameters, plugins, precision, exec, exec_inputs, ranges,
            timeout_seconds, memory_bytes, target, jobs, environment);
  }
};

void send_to_all(Link& link, const Letter& letter) {
  for (int rank = 1; rank < link.size(); ++rank) link.send(rank, to_bytes(letter));
}

void append(Executor::Finished& finished, Executor::Finished more) {
  for (auto& job : more) finished.push_back(std::move(job));
}

class ClusterExecutor final : public Executor {
 public:
  ClusterExecutor(Link& link, const Problem& problem, int jobs, int hunt)
      : link_(link),
        local_(make_polled_worker_pool(problem.spec, problem.limits, problem.layout, jobs,
                                       poll_seconds)),
        jobs_(jobs),
        hunt_(hunt),
        running_(link_.size()) {
    const Briefing briefing{problem.spec, problem.limits, problem.target, jobs,
                            environment_of(problem.target)};
    send_to_all(link_, {Kind::begin, hunt_, to_bytes(briefing)});
  }
  ~ClusterExecutor() override { send_to_all(link_, {Kind::end, hunt_}); }

  bool has_room() const override { return running_[idlest()] < jobs_ || local_->has_room(); }

  void submit(std::int64_t id, const Job& job) override {
    const int rank = idlest();
    if (running_[rank] == jobs_) return local_->submit(id, job);
    ++running_[rank];
    link_.send(rank, to_bytes(Letter{Kind::job, hunt_, to_bytes(std::pair(id, job))}));
  }

  Finished wait() override {
    Finished finished = local_->wait();
    collect(finished);
    return finished;
  }

  Finished stop() override {
    constexpr double grace_seconds = 5;
    send_to_all(link_, {Kind::stop, hunt_});
    Finished finished = local_->stop();
    stopped_ = 1;
    for (const double end = now() + grace_seconds; stopped_ < link_.size() && now() < end;) {
      append(finished, wait());
    }
    return finished;
  }

  std::pair<std::int64_t, double> glimpse() const override { return local_->glimpse(); }

 private:
  /// Among the other ranks.
  int idlest() const {
    return static_cast<int>(std::min_element(running_.begin() + 1, running_.end()) -
                            running_.begin());
  }

  void collect(Finished& finished) {
    while (const auto message = link_.receive()) {
      const int rank = message->first;
      const auto letter = from_bytes<Letter>(message->second);
      if (letter.hunt != hunt_) continue;
      if (letter.kind == Kind::error)
        throw JobError(fmt::format("rank {}: {}", rank, letter.bytes));
      if (letter.kind == Kind::stopped) ++stopped_;
      auto results = from_bytes<Finished>(letter.bytes);
      running_[rank] -= static_cast<int>(results.size());
      append(finished, std::move(results));
    }
  }

  Link& link_;
  std::unique_ptr<Executor> local_;
  int jobs_;
  int hunt_;
  std::vector<int> running_;  ///< Jobs, by rank.
  int stopped_ = 0;           ///< Ranks that have answered a request to stop.
};

/// A rank other than 0.
class Servant {
 public:
  explicit Servant(Link& link) : link_(link) {}

  void run() {
    for (bool more = true; more;) {
      try {
        more = step();
      } catch (const std::exception& error) {
        pool_.reset();
        link_.send(0, to_bytes(Letter{Kind::error, hunt_, error.what()}));
      }
    }
  }

 private:
  bool step() {
    while (const auto message = link_.receive()) {
      const auto letter = from_bytes<Letter>(message->second);
      if (letter.kind == Kind::quit) return false;
      obey(letter);
    }
    if (pool_) answer(Kind::finished, pool_->wait());
    if (!pool_) ::usleep(1000);
    return true;
  }

  void obey(const Letter& letter) {
    hunt_ = letter.hunt;
    if (letter.kind == Kind::begin) begin(from_bytes<Briefing>(letter.bytes));
    if (letter.kind == Kind::end) pool_.reset();
    if (letter.kind == Kind::stop)
      answer(Kind::stopped, pool_ ? pool_->stop() : Executor::Finished{});
    if (letter.kind != Kind::job || !pool_) return;
    const auto [id, job] = from_bytes<std::pair<std::int64_t, Job>>(letter.bytes);
    pool_->submit(id, job);
  }

  void begin(const Briefing& briefing) {
    warnings_.clear();
    const NamedTexts own = environment_of(describe(briefing.spec, briefing.limits));
    for (const auto& theirs : briefing.environment) {
      const bool same_code_needed = theirs.first == "plugin_hash" || theirs.first == "version";
      for (const std::string& change : environment_changes({theirs}, own)) {
        if (same_code_needed) throw JobError("it does not have the same code as rank 0: " + change);
        warnings_.push_back("between ranks, " + change);
      }
    }
    layout_ = layout_of(briefing.target);
    pool_ = make_polled_worker_pool(briefing.spec, briefing.limits, *layout_, briefing.jobs,
                                    poll_seconds);
  }

  void answer(Kind kind, Executor::Finished finished) {
    if (finished.empty() && kind != Kind::stopped) return;
    for (auto& [id, outcome] : finished) {
      outcome.warnings.insert(outcome.warnings.end(), warnings_.begin(), warnings_.end());
    }
    link_.send(0, to_bytes(Letter{kind, hunt_, to_bytes(finished)}));
  }

  Link& link_;
  int hunt_ = 0;
  std::vector<std::string> warnings_;
  std::optional<Layout> layout_;
  std::unique_ptr<Executor> pool_;
};

}  // namespace

Cluster::Cluster(const RankTask& task) {
  std::unique_ptr<Link> link = join_job(!task.search.empty());
  if (!link) return;
  const std::vector<std::string> searches = link->gather(task.search);
  const std::vector<std::string> reports = link->gather(task.report);
  std::map<std::string_view, std::size_t> first_writers;
  for (std::size_t rank = 0; rank < reports.size(); ++rank) {
    const std::size_t first = first_writers.emplace(reports[rank], rank).first->second;
    if (reports[rank].empty() || searches[rank] == searches[first]) continue;
    throw InputError(fmt::format(
        "ranks {} and {} have different commands, but both would write {}; give them the same "
        "command, or each an --out of its own",
        first, rank, reports[rank]));
  }
  const auto first = std::find(searches.begin(), searches.end(), task.search) - searches.begin();
  link->split(task.search.empty() ? link->rank() : static_cast<int>(first));
  link_ = std::move(link);
}

Cluster::~Cluster() {
  if (link_ && link_->rank() == 0) send_to_all(*link_, {Kind::quit});
}

bool Cluster::serve() const {
  if (!link_ || link_->rank() == 0) return false;
  // The launcher passes these on to every rank. Rank 0 needs the others in order to act on them.
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) {});
  Servant(*link_).run();
  return true;
}

std::unique_ptr<Executor> Cluster::make_executor(const Problem& problem, int jobs) {
  if (link_) jobs = std::max(jobs, 1);
  if (link_ && link_->size() > 1) {
    return std::make_unique<ClusterExecutor>(*link_, problem, jobs, ++hunts_);
  }
  return make_worker_pool(problem, jobs);
}

}  // namespace worstcase
