// The straight-line program that a generic function runs at one point, and the branches it took.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include <worstcase/optimizers/evaluator.hpp>

namespace worstcase::polish {

/// Besides the operations of arithmetic.h.
inline constexpr int constant = -1;
inline constexpr int variable = -2;

/// Operands come earlier on the tape. A step with one operand has b == a.
struct Step {
  int operation;
  int a = 0;
  int b = 0;
  double value = 0;
};

struct Comparison {
  int left;
  int right;
  bool left_larger;
  /// The relation or operation that was used: comparisons of one scan share it.
  int form;
  /// How many operations other than abs came before: a scan has none within it.
  int epoch;
};

/// Steps 0 to m - 1 are the variables. Equal expressions share a step.
class Tape {
 public:
  explicit Tape(std::span<const double> x);

  int number(double value);
  int apply(int operation, int a, int b);
  int apply(int operation, int a) { return apply(operation, a, a); }

  int variables;
  std::vector<Step> steps;
  std::vector<Comparison> comparisons;
  int result = 0;

 private:
  std::unordered_map<std::uint64_t, int> numbers_;
  std::unordered_map<std::uint64_t, int> expressions_;
};

/// Runs the function once at a projected point, which counts as an evaluation. Returns nothing if
/// it is not generic, has no finite value there, or takes more than `most_steps`. Integer variables
/// enter as constants.
std::optional<Tape> record(Evaluator& evaluator, std::span<const double> x, int most_steps);

}  // namespace worstcase::polish
