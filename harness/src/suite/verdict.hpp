// The rules that turn what a run saw into a verdict. Nothing here runs a target or reads a file.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "suite/evidence.hpp"

namespace worstcase {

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

struct RunVerdict {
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

/// The largest leap, in decades, of a history that has not settled; 0 if it has. The nights are
/// those of tonight's problem, the oldest first.
double recent_climb(std::span<const Night* const> nights);

/// `climb` is recent_climb's. The result points into the evidence.
RunVerdict decide(const Rules& rules, const Expectations& expected, double climb,
                  const Evidence& evidence);

}  // namespace worstcase
