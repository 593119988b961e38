// Turns a tape and its inequalities into a problem for the barrier method.
#pragma once

#include <span>

#include "polish/piece.hpp"
#include "polish/scans.hpp"

namespace worstcase::polish {

/// The piece on which the inequalities and the layout's ranges and order hold. Its objective is
/// `level_of` the tape's result. Inequalities that are ties at the recorded point are left out.
Piece freeze(Tape tape, std::span<const Inequality> inequalities, const Layout& layout);

/// What is maximized in place of a value, on a piece recorded at `recorded`: its logarithm if that
/// was positive, and otherwise the value scaled.
double level_of(double value, double recorded);

}  // namespace worstcase::polish
