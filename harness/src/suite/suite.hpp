// Suites of hunts that run night after night against a corpus. See docs/suites.md.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/reports/suite_summary.hpp>

#include "search/executor.hpp"
#include "studies/shard.hpp"

namespace worstcase {

struct SuiteHunt {
  std::string name;
  HuntOptions options;
  bool has_seed = false;  ///< The file fixes its seed.
  double tolerance = 10;
  std::optional<double> floor;
  std::optional<double> published;
  int keep = 64;  ///< The most inputs in its corpus, besides findings.
};

struct Suite {
  std::filesystem::path file;
  std::string fingerprint;  ///< Of the file's text and the choice of hunts.
  std::optional<double> total_seconds;
  std::vector<SuiteHunt> hunts;
};

/// Reads a suite file, with its sweeps expanded. If there are `patterns`, it keeps the hunts whose
/// names match one as in a shell, or which are swept from one. Throws InputError, naming the line.
Suite read_suite(const std::filesystem::path& file, std::span<const std::string> patterns = {});

struct SuiteOptions {
  std::filesystem::path corpus;
  std::filesystem::path out;
  std::filesystem::path cache;  ///< Where builds are kept for later runs to ask; empty for nowhere.
  std::optional<std::uint64_t> seed;  ///< A new one by default.
  std::optional<double> total_seconds;
  std::optional<int> jobs;
  bool replay_only = false;
  bool resume = false;
  Shard shard;
  ExecutorFactory make_executor = make_worker_pool;
  std::function<void(const std::string&)> log = [](const std::string& /*line*/) {};
  std::function<void(const Progress&)> progress;
  const std::atomic<bool>* interrupt = nullptr;
};

/// Runs the hunts, adds to the corpus and fills the output folder. A hunt that cannot run gets the
/// verdict `error`; JobError is thrown only if the summary cannot be written.
SuiteSummary run_suite(const Suite& suite, const SuiteOptions& options);

/// Replays a hunt's corpus and, if the hunt is red, records what it does now as its baseline and
/// its known findings. Returns what was accepted, in words; nothing if the hunt is green.
std::optional<std::string> accept(const SuiteHunt& hunt, const std::filesystem::path& corpus,
                                  const std::filesystem::path& cache);

struct MergedSuite {
  SuiteSummary summary;
  std::string missing;  ///< In words; empty if no shard is. Their hunts have the verdict `error`.
};

/// Fills `out` from the output folders, or the summaries, of a suite's shards. Throws InputError if
/// they do not belong together.
MergedSuite merge_suites(std::span<const std::string> sources, const std::filesystem::path& out);

}  // namespace worstcase
