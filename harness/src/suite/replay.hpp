// Runs stored inputs again, and makes sure of whatever could turn a hunt red.
#pragma once

#include "isolation/prober.hpp"
#include "model/problem.hpp"
#include "suite/verdict.hpp"

namespace worstcase {

class Replayer {
 public:
  /// What is set aside as a false alarm is told in `notes`.
  Replayer(const Problem& problem, std::vector<std::string>& notes);

  /// Fills in the value or the failure. A failure counts only if a fresh worker meets it too.
  /// `failed_before` says whether the input is on record as failing.
  void observe(Observation& observation, bool failed_before);

  /// Whether an input that timed out still does with more patience, which a busy machine may need.
  bool truly_hangs(std::span<const double> entries);

  /// Finds out whether the stored inputs' new values are repeatable, and whether the worst of them
  /// holds in higher precision.
  void confirm(Evidence& evidence, const Expectations& expected, const Rules& rules);

  /// Runs the input several times more, and notes the least that it gives.
  void repeat(Observation& observation);

 private:
  Evaluation afresh(std::span<const double> entries, double timeout_seconds);

  const Problem& problem_;
  std::vector<std::string>& notes_;
  Prober prober_;
  /// Whether a hang has been confirmed, of an input that had not failed before and of one that had.
  std::array<bool, 2> hung_{};
};

}  // namespace worstcase
