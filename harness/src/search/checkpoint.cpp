#include "search/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cereal/types/variant.hpp>

#include <worstcase/formats/files.hpp>
#include <worstcase/numerics/bytes.hpp>
#include <worstcase/reports/text.hpp>

#include "model/environment.hpp"
#include "model/settings.hpp"
#include "system/clock.hpp"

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

/// All that the course of a search depends on.
NamedTexts fingerprint(const Problem& problem, const HuntOptions& options) {
  const TargetSummary target = summary_of(problem.target, problem.spec);
  std::string starts = digest_of(arrays_of(problem.target, problem.start));
  for (const Arrays& inputs : options.corpus) starts += digest_of(inputs);
  NamedTexts fixed{{"the target", printable(title_of(target))},
                   {"the objective", printable(target.objective)}};
  for (const NamedTexts& more :
       {fixed_settings(options), code_hashes(environment_of(problem.target))}) {
    fixed.insert(fixed.end(), more.begin(), more.end());
  }
  fixed.insert(fixed.end(),
               {{"the digest of the parameters", digest(to_bytes(problem.target.parameters))},
                {"the digest of the inputs' limits", digest(to_bytes(problem.target.inputs))},
                {"the digest of the starts", digest(starts)}});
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

Checkpoint::Checkpoint(std::filesystem::path file, const Problem& problem,
                       const HuntOptions& options, NamedTexts arguments, Warn warn)
    : file_(std::move(file)),
      saved_{version(), std::move(arguments), fingerprint(problem, options)},
      warn_(std::move(warn)),
      due_(now() + least_pause_seconds) {}

void Checkpoint::resume(const SavedSearch& saved) {
  if (saved.fingerprint != saved_.fingerprint) {
    const std::vector<std::string> changes =
        environment_changes(saved.fingerprint, saved_.fingerprint);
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
