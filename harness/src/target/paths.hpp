// Whether an algorithm on the built-in type is the one that its reference runs on Numbers.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "target/loaded_target.hpp"

namespace worstcase {

/// The algorithm's result at one input in the given arithmetic; nothing if it throws.
using GenericRun = std::function<std::optional<std::vector<Number>>(wc_arithmetic&)>;

/// `native` is the result at that input in double or float, whichever `precision` is.
Paths compare_paths(const std::vector<Number>& native, const GenericRun& generic,
                    Precision precision, bool ignores_digits);

}  // namespace worstcase
