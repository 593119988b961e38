// A target made ready to search: described, sized to its starts, and with those resolved.
#pragma once

#include <vector>

#include "model/description.hpp"

namespace worstcase {

struct Problem {
  TargetSpec spec;  ///< With n set, if a start's size decided it.
  Limits limits;
  Description target;  ///< With the user's threshold, if there is one.
  Layout layout;
  std::vector<double> start;  ///< Its entries.
  /// A search keeps a sample of the inputs whose values are above this, which is not negative.
  double sample_above = HUGE_VAL;
};

}  // namespace worstcase
