// Makes the variables of a point simpler, for as long as a test still passes.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

struct Attempt {
  enum { passes, fails, out_of_budget } outcome;
  double value = -HUGE_VAL;  ///< Of a point that fails: the larger, the nearer it came.
};

/// How hard a number is to read: 0 for zero, least for small integers, and more for each digit.
int complexity(double x, Precision precision);

/// Tries simpler points, the boldest first, until none passes or the budget ends. `test` sees only
/// projected points, each simpler than the last that passed. `budget` is about how many
/// tests there is room for.
void simplify(const Layout& layout, std::vector<double> x, std::int64_t budget,
              const std::function<Attempt(const std::vector<double>&)>& test);

}  // namespace worstcase
