// Whether code that casts a Number to a built-in type goes on to compute with it, unseen.
#pragma once

#include <functional>
#include <vector>

#include <worstcase/number.hpp>

namespace worstcase {

enum class CastEffect {
  none,       ///< Nothing was rounded in a built-in type after a cast: an index or a branch.
  uncertain,  ///< Something was, but the results do not follow the value that was cast.
  hiding      ///< The results follow it, so their arithmetic is not all the Number's.
};

/// Finds out by running the code a few times in MPFR, with casts that give slightly wrong values.
/// `results` runs it in the given arithmetic, which is also the current one.
CastEffect effect_of_casts(const std::function<std::vector<Number>(wc_arithmetic&)>& results,
                           int bits);

}  // namespace worstcase
