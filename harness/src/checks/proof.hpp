// The last step of verification: rigorous bounds on the objective at one input.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "target/loaded_target.hpp"

namespace worstcase {

struct Proof {
  double lower;
  double upper;
};

/// Bounds on what LoadedTarget::measure_in computes at the entries, if they can be had briefly.
/// `bits` is a precision at which MPFR has settled or given up. Adds its calls to `evaluations`.
std::optional<Proof> prove(LoadedTarget& target, std::span<const double> entries, int bits,
                           std::int64_t& evaluations);

}  // namespace worstcase
