// Whether a value holds: again in a fresh worker, and in higher precision.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <worstcase/reports/report_fields.hpp>

#include "isolation/prober.hpp"
#include "model/problem.hpp"

namespace worstcase {

struct CheckResult {
  /// False only if higher precision contradicts the value, puts it back within the threshold, or
  /// does not settle.
  bool holds = true;
  Verification verification;
  std::int64_t evaluations = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(holds, verification, evaluations);
  }
};

/// Checks the claim that the objective is `value` at the entries, and so above `threshold` if
/// that value is. Runs inside a worker.
CheckResult check_value(LoadedTarget& target, std::span<const double> entries, double value,
                        double threshold);

/// The same from the supervisor, in a fresh worker.
CheckResult verify(const Problem& problem, std::span<const double> entries, double value);

/// The conditioning and scaling of each input.
std::vector<Conditioning> conditioning_of(const Arrays& inputs);

}  // namespace worstcase
