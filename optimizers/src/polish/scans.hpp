// Which inequalities keep a function on the piece that a tape recorded.
#pragma once

#include <vector>

#include "polish/tape.hpp"

namespace worstcase::polish {

/// Two steps of a tape.
struct Inequality {
  int smaller;
  int larger;
};

/// One for each comparison: always enough, and often too many.
std::vector<Inequality> every_comparison(const Tape& tape);

/// A search for the largest (or smallest) of some values compares each with the best so far, but
/// all that matters is that the winner beats them all. This recognises such scans, and drops the
/// order among the losers. It also drops a scan whose winner is simply being maximized. It goes by
/// patterns and can be wrong, so what comes of it must be checked on the real function.
std::vector<Inequality> winners_only(const Tape& tape);

}  // namespace worstcase::polish
