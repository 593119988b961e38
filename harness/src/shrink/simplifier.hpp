// Makes the variables of a point simpler, for as long as a test still passes.
#pragma once

#include <functional>
#include <vector>

#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

enum class Trial { passes, fails, out_of_budget };

/// How hard a number is to read: 0 for zero, least for small integers, and more for each digit.
int complexity(double x, Precision precision);

/// Tries simpler points, the boldest first, until none passes or the budget ends. `test` sees only
/// projected points, each simpler than the last that passed. Returns that last one.
std::vector<double> simplify(const Layout& layout, std::vector<double> x,
                             const std::function<Trial(const std::vector<double>&)>& test);

}  // namespace worstcase
