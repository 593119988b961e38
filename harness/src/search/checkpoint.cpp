#include <worstcase/harness/checkpoint.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/files.hpp>
#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/worker.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

// Rounds can take under a millisecond, and a write that is synced to the disk several. So saves
// keep apart by a multiple of their cost, which holds them to a small part of the time.
constexpr double least_pause_seconds = 0.1;
constexpr double most_pause_seconds = 5;
constexpr double pause_per_cost = 50;
constexpr double least_pause_per_cost = 10;

/// A search keeps dozens of inputs, each of which may have millions of entries.
constexpr std::size_t most_checkpoint_bytes = std::size_t{8} << 30;

template <class Value>
std::string or_none(const std::optional<Value>& value) {
  return value ? fmt::format("{}", *value) : "none";
}

/// All that the course of a search depends on. The budget in time, the limits and the number of
/// workers are not among it, and so may change when the search goes on.
NamedTexts fingerprint(const Question& question, const HuntOptions& options) {
  const TargetSummary target = summary_of(question.target, question.spec);
  std::string parameters;
  for (const auto& [name, value] : target.parameters) parameters += name + "=" + to_text(value);
  std::string starts =
      digest_of(arrays_of(question.target, question.layout.entries_of(question.start)));
  for (const Arrays& inputs : options.corpus) starts += digest_of(inputs);
  const NamedTexts code = code_hashes(environment_of(question.target));
  NamedTexts fixed{{"the target", printable(title_of(target))},
                   {"the objective", printable(target.objective)},
                   {"the command", printable(target.exec)},
                   {"the digest of the parameters", digest(parameters)},
                   {"the threshold", or_none(target.fails_above)},
                   {"--seed", std::to_string(options.seed)},
                   {"--evals", or_none(options.evaluations)},
                   {"--optimizer", options.optimizer},
                   {"--restarts", fmt::to_string(options.restarts)},
                   {"--tol", fmt::to_string(options.tol)},
                   {"--stop-noise", fmt::to_string(options.stop_noise)},
                   {"--round-size", fmt::to_string(options.round_size)},
                   {"--stop-at", or_none(options.stop_at)},
                   {"--first", fmt::to_string(options.first)},
                   {"the digest of the starts", digest(starts)}};
  fixed.insert(fixed.end(), code.begin(), code.end());
  return fixed;
}

}  // namespace

std::filesystem::path checkpoint_beside(const std::filesystem::path& report) {
  return report.string() + (report.extension() == ".checkpoint" ? "" : ".checkpoint");
}

std::optional<SavedSearch> read_checkpoint(const std::filesystem::path& file) {
  std::error_code error;
  if (!std::filesystem::exists(file, error) && !error) return std::nullopt;
  SavedSearch saved = parse_saved_search(read_file(file, most_checkpoint_bytes), file.string());
  if (saved.version == version()) return saved;
  throw InputError(
      fmt::format("{} was written by worstcase {}, which alone can resume it; this is {}",
                  file.string(), saved.version, version()));
}

Checkpoint::Checkpoint(std::filesystem::path file, const Question& question,
                       const HuntOptions& options, NamedTexts arguments, Warn warn)
    : file_(std::move(file)),
      saved_{version(), std::move(arguments), fingerprint(question, options)},
      warn_(std::move(warn)),
      due_(now() + least_pause_seconds) {}

void Checkpoint::resume(const SavedSearch& saved) {
  if (saved.question != saved_.question) {
    const std::vector<std::string> changes = environment_changes(saved.question, saved_.question);
    throw InputError(
        fmt::format("{} is the checkpoint of another hunt: {}; remove it to start afresh",
                    file_.string(), changes.empty() ? "it differs" : changes.front()));
  }
  resumed_state_ = saved.state;
}

bool Checkpoint::is_due() const {
  return now() >= due_;
}

void Checkpoint::save(const std::function<std::string()>& state) {
  const double began = now();
  saved_.state = state();
  try {
    write_file(file_, to_json(saved_));
  } catch (const JobError& error) {
    if (warn_) std::exchange(warn_, nullptr)(fmt::format("{}; the search goes on", error.what()));
  }
  const double cost = now() - began;
  const double pause = std::clamp(pause_per_cost * cost, least_pause_seconds, most_pause_seconds);
  due_ = now() + std::max(pause, least_pause_per_cost * cost);
}

void Checkpoint::remove() const {
  std::error_code ignored;
  std::filesystem::remove(file_, ignored);
}

}  // namespace worstcase
