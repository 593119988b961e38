// The box over which a target is bounded: an interval for each search variable.
#pragma once

#include <worstcase/reports/proof_report.hpp>

#include "model/description.hpp"

namespace worstcase {

/// The inputs' own ranges, with each of `sides` applied in turn; see EncloseOptions::box. Throws
/// InputError for one that is malformed or reaches beyond its input's range.
Box input_box(const Description& target, const std::vector<std::string>& sides);

/// For each input, the least range that holds all its sides.
std::vector<std::pair<double, double>> ranges_around(const Box& box, const Layout& layout);

Corners corners_of(const Description& target, const Box& box);

bool box_contains(const Box& box, std::span<const double> x);

}  // namespace worstcase
