// What a run saw, and how it stands to what earlier runs recorded.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/optimizers/evaluator.hpp>
#include <worstcase/reports/records.hpp>

#include "model/description.hpp"
#include "model/failure.hpp"

namespace worstcase {

/// What earlier code did at an input and around it.
struct Earlier {
  enum Was { unknown, as_bad, better };
  Was was = unknown;
  double value = NAN;  ///< The highest that it gave.
  std::string build;   ///< The time of the run whose build was asked; empty if a record tells.
};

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
  Earlier earlier;
};

struct Evidence {
  std::vector<Observation> stored;
  /// The search's worst input, an input for each kind of failure, and any other that regressed.
  std::vector<Observation> found;
  NamedTexts environment;
  /// The target gave one input different values, so bits say nothing of its code.
  bool unstable = false;
  /// By how much rounding errors scatter the values around the search's worst input.
  double scatter = 0;
};

/// The likeness under which a finding is accepted.
std::string likeness_of(const Failure& failure);

/// An input that has given `value`, or that has yet to be run.
Observation observation_of(const Description& target, std::vector<double> entries,
                           double value = NAN);

/// What the input gave when the expectations were recorded.
const Score* find_score(const Expectations& expected, const std::string& input);
std::optional<double> recorded_score(const Expectations& expected, const std::string& input);

/// Whether some stored input has a recorded score, and all that have one give the same bits.
bool replays_the_same(const Expectations& expected, std::span<const Observation> stored);

/// Whether a file of the code or a parameter has changed, or a stored input's bits have.
bool has_changed(const Expectations& expected, const Evidence& evidence);

}  // namespace worstcase
