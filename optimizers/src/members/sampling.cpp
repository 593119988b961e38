// Searches that learn nothing: they evaluate one random input after another.
#include <array>

#include "optimizer.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

/// Evaluates the start, and then the batches that `fill` writes in lane order.
template <class Fill>
Outcome sample(const Run& run, Fill fill) {
  std::vector<double> lanes(run.start.size() * batch_width);
  std::array<double, batch_width> values{};
  Outcome outcome;
  run.evaluator(run.start);
  for (; !run.evaluator.done(); ++outcome.iterations) {
    fill(lanes.data());
    run.evaluator.batch(lanes.data(), batch_width, values.data());
  }
  return outcome;
}

Outcome sample_kind(const Run& run, StartKind kind) {
  StartDrawer drawer(run.evaluator.layout(), run.random);
  return sample(run, [&](double* lanes) {
    for (int k = 0; k < batch_width; ++k) drawer.draw(kind, lanes + k, batch_width);
  });
}

}  // namespace

Outcome sample_varied(const Run& run) {
  Outcome outcome = sample_kind(run, StartKind::varied);
  const double entries = run.evaluator.layout().entry_count();
  outcome.algebra = 50 * entries * batch_width * static_cast<double>(outcome.iterations);
  return outcome;
}

Outcome sample_random(const Run& run) {
  const std::vector<Block>& blocks = run.evaluator.layout().blocks();
  std::vector<Range> ranges;
  for (const Block& block : blocks) {
    if (block.positive_definite) return sample_kind(run, StartKind::random);
    ranges.emplace_back(block);
  }
  return sample(run, [&](double* lanes) {
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      const std::size_t first = blocks[b].first;
      ranges[b].draw(run.random, lanes + first * batch_width, blocks[b].size * batch_width);
    }
  });
}

}  // namespace worstcase
