// A hunt as a library call: options in, report out.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <worstcase/error.hpp>
#include <worstcase/report.hpp>

namespace worstcase {

/// Which target to load, and what to ask of it.
struct TargetSpec {
  /// A target of the plugins, or one that is linked into this program.
  std::string name;
  std::string objective;  ///< Empty for the target's first.
  std::vector<std::pair<std::string, std::string>> parameters;
  std::vector<std::string> plugins;
  Precision precision = Precision::binary64;
  /// A program to use as the target instead, and its inputs as `--input` spells them.
  std::string exec;
  std::vector<std::string> exec_inputs;
  /// A range for each input in turn, to narrow its own; may be empty. Reports do not record it.
  std::vector<std::pair<double, double>> ranges;
};

/// What the target may use before it counts as a hang or as out of memory.
struct Limits {
  double timeout_seconds = 2;                         ///< For one evaluation.
  std::int64_t memory_bytes = std::int64_t{2} << 30;  ///< Resident, for one worker.
};

/// Where the search begins.
struct Start {
  /// A name that `worstcase list` shows, a file, or the numbers themselves.
  std::string source;
  std::string input;           ///< The input that it is for; empty to let the source decide.
  std::optional<Array> value;  ///< Used instead of `source`.
};

struct Progress {
  std::int64_t evaluations = 0;
  double seconds = 0;
  std::optional<double> best;
  std::optional<double> seconds_left;
  int findings = 0;
};

/// The fields are the options of `worstcase hunt`, which docs/hunting.md describes.
struct HuntOptions {
  TargetSpec target;
  std::vector<Start> starts;
  std::string optimizer = "auto";
  bool restarts = false;
  double tol = 1e-3;
  double stop_noise = 0;
  /// With neither of these two, the search ends after 1e6 evaluations or 30 seconds.
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
  std::uint64_t seed = 1;
  int jobs = 0;  ///< 0 for all cores.
  int round_size = 8;
  std::optional<double> fail_above;
  std::optional<double> stop_at;
  bool first = false;
  bool shrink = true;
  Limits limits;
  /// Earlier inputs, to search on from.
  std::vector<Arrays> corpus;
  /// Called several times a second during the search.
  std::function<void(const Progress&)> progress;
  /// When this becomes true, the hunt returns what it has so far.
  const std::atomic<bool>* interrupt = nullptr;
};

/// Searches, then checks what it found. The target runs in forked worker processes only. Throws
/// InputError for bad options, and JobError if the target cannot be run. If no input was accepted,
/// the report has no `worst`.
Report hunt(const HuntOptions& options);

}  // namespace worstcase
