// The rules that turn what a run saw into a verdict. Nothing here runs a target or reads a file.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/harness/loaded_target.hpp>
#include <worstcase/reports/records.hpp>

namespace worstcase {

/// What an input did tonight.
struct Observation {
  std::string id;
  std::vector<double> entries;
  std::string file;     ///< In the corpus; empty if it is not stored.
  std::string finding;  ///< As in Entry.
  bool prunable = true;
  /// The working-precision value: NaN for any failure, and no_value if it was rejected.
  double value = NAN;
  /// The value as far as it holds in higher precision; no_value if there is none.
  double score = no_value;
  /// The least value of several runs, if the target is not deterministic and that mattered.
  double least = HUGE_VAL;
  std::optional<Failure> failure;
};

struct Evidence {
  std::vector<Observation> stored;
  /// By the search: its worst input, and an input for each kind of failure.
  std::vector<Observation> found;
  NamedTexts environment;
  /// The target gave one input different values, so bits say nothing of its code.
  bool unstable = false;
};

struct Rules {
  double tolerance = 10;
  std::optional<double> floor;
  double noise = 0;  ///< 100 u. Without a floor, nothing within this of zero regresses.
  std::optional<double> threshold;

  /// Whether the value is worse than the baseline by more than the tolerance, and above the floor.
  bool exceeds(double value, double baseline) const;
  /// The rise from the baseline to the value, in decades outside the noise.
  double decades(double value, double baseline) const;
};

struct Ruling {
  Verdict verdict = Verdict::ok;
  std::string reason;
  const Observation* witness = nullptr;  ///< Of a red verdict.
  std::optional<double> worst;
  /// For the next run, which takes its scores from tonight's unless the verdict is `regressed`.
  std::optional<double> baseline;
  std::vector<std::string> accepted;
  std::vector<std::string> open;
  double climb = 0;
};

/// The likeness under which a finding is accepted.
std::string likeness_of(const Failure& failure);

/// What the input gave when the standing was recorded.
std::optional<double> recorded_score(const Standing& standing, const std::string& input);

/// Whether some stored input has a recorded score, and all that have one give the same bits.
bool replays_the_same(const Standing& standing, std::span<const Observation> stored);

/// `climb` is the largest of the recent nights. The ruling points into the evidence.
Ruling rule(const Rules& rules, const Standing& standing, double climb, const Evidence& evidence);

}  // namespace worstcase
