// One run of one hunt of a suite, from reading its corpus to what must be written. It writes
// nothing but the cache of builds.
#pragma once

#include "hunt/hunting.hpp"
#include "suite/code_comparison.hpp"
#include "suite/corpus.hpp"
#include "suite/replay.hpp"
#include "suite/suite.hpp"

namespace worstcase {

/// The time now, as PastRun holds it.
std::string timestamp();

class HuntRun {
 public:
  /// Loads the target and reads the corpus. Throws InputError or JobError.
  HuntRun(const SuiteHunt& hunt, const HuntOptions& options, const std::filesystem::path& corpus,
          const std::filesystem::path& cache);
  HuntRun(const HuntRun&) = delete;

  const Problem& problem() const { return problem_; }
  bool has_inputs() const { return !evidence_.stored.empty(); }

  /// Why tonight cannot be compared with the nights before; nothing if it can.
  std::optional<std::string> obstacle() const;

  /// Adds a few inputs of every kind of start to a new corpus. The worst inputs of sound code need
  /// not be those that show it broken, and a replay alone should still notice.
  void add_samples(std::uint64_t seed);

  void replay();

  /// The stored inputs that the search should go on from.
  std::vector<Arrays> starts(std::uint64_t seed) const;

  /// Takes in the search, which must follow the replay.
  void add(HuntResult result);

  /// The verdict and the report, and with `record` the change to the corpus.
  Journal conclude(bool record);

  /// What an interrupted search leaves: its report, and its findings for the corpus.
  Journal abandon();

  /// The same as `worstcase::accept`, after the replay.
  std::optional<std::string> accept(CorpusChange& change);

  /// The outcome as far as it is known without a verdict.
  HuntOutcome outcome() const;

 private:
  void take_entries();
  void identify_code();
  RunVerdict decide_verdict();
  Report report(const RunVerdict& result) const;
  void store_findings(const RunVerdict& result, CorpusChange& change);
  std::vector<Observation> store_inputs(CorpusChange& change);
  Expectations next_expectations(const RunVerdict& result, bool afresh, CorpusChange& change);

  const SuiteHunt& hunt_;
  Problem problem_;
  Rules rules_;
  Corpus corpus_;
  std::string subject_;                    ///< As in Expectations::subject.
  std::vector<const StoredNight*> heads_;  ///< Those that asked the same.
  Expectations expected_;
  std::vector<std::string> notes_;
  std::vector<std::string> doubles_;  ///< Files whose inputs are also kept for good in another.
  Replayer replayer_;
  Evidence evidence_;
  BuildCache cache_;
  Code code_;                                 ///< All that the target has loaded.
  std::optional<CodeComparison> comparison_;  ///< From the replay on.
  std::optional<HuntResult> search_;
};

}  // namespace worstcase
