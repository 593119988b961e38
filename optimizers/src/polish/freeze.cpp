#include "polish/freeze.hpp"

#include <algorithm>
#include <cmath>

namespace worstcase::polish {
namespace {

/// Bounds further out than this are there against overflow, and no solve comes near them.
constexpr double far_bound = 1e20;

double scale_of(double recorded) {
  return recorded == 0 ? 1 : std::abs(recorded);
}

/// A step that lies within (-1, 1) exactly where the inequality holds; -1 if it always holds.
int ratio_for(Tape& tape, Inequality inequality) {
  const Step smaller = tape.steps[inequality.smaller];
  const Step larger = tape.steps[inequality.larger];
  const bool magnitude = larger.operation == WC_ABS;
  if (magnitude && smaller.operation == constant && smaller.value <= 0) return -1;
  // |a| < |b| becomes a / b, which has no kink where a changes sign, and no scale.
  if (smaller.operation == WC_ABS) {
    return tape.apply(WC_DIVIDE, smaller.a, magnitude ? larger.a : inequality.larger);
  }
  // Otherwise the gap s > 0 becomes (c - s) / (c + s), which keeps the barrier bounded.
  const int gap = tape.apply(WC_SUBTRACT, inequality.larger, inequality.smaller);
  const int c = tape.number(std::abs(smaller.value) + std::abs(larger.value));
  return tape.apply(WC_DIVIDE, tape.apply(WC_SUBTRACT, c, gap), tape.apply(WC_ADD, c, gap));
}

void add_limits(Tape& tape, const Block& block, std::vector<int>& ratios) {
  const bool below = block.lo > -far_bound;
  const bool above = block.hi < far_bound;
  for (int i = block.first; i < block.first + block.size && !block.integer; ++i) {
    if (below && above) {
      const int offset = tape.apply(WC_SUBTRACT, i, tape.number(block.lo / 2 + block.hi / 2));
      ratios.push_back(tape.apply(WC_DIVIDE, offset, tape.number(block.hi / 2 - block.lo / 2)));
    } else if (below || above) {
      const int bound = tape.number(below ? block.lo : block.hi);
      ratios.push_back(ratio_for(tape, below ? Inequality{bound, i} : Inequality{i, bound}));
    }
    if (block.increasing && i > block.first) ratios.push_back(ratio_for(tape, {i - 1, i}));
  }
}

}  // namespace

double level_of(double value, double recorded) {
  if (recorded > 0) return value > 0 ? std::log(value) : no_value;
  return value / scale_of(recorded);
}

Piece freeze(Tape tape, std::span<const Inequality> inequalities, const Layout& layout) {
  std::vector<int> outputs;
  for (const Inequality inequality : inequalities) outputs.push_back(ratio_for(tape, inequality));
  for (const Block& block : layout.blocks()) add_limits(tape, block, outputs);
  std::erase_if(outputs, [&](int ratio) {
    return ratio < 0 || !(std::abs(tape.steps[ratio].value) < 1 - 1e-12);
  });
  std::sort(outputs.begin(), outputs.end());
  outputs.erase(std::unique(outputs.begin(), outputs.end()), outputs.end());

  const double recorded = tape.steps[tape.result].value;
  const int objective = recorded > 0
                            ? tape.apply(WC_LOG, tape.result)
                            : tape.apply(WC_DIVIDE, tape.result, tape.number(scale_of(recorded)));
  outputs.insert(outputs.begin(), objective);
  return {tape, outputs};
}

}  // namespace worstcase::polish
