// The size of a vector of doubles.
#pragma once

#include <span>

namespace worstcase {

/// The infinity norm; 0 for an empty vector.
double largest_magnitude(std::span<const double> x);

}  // namespace worstcase
