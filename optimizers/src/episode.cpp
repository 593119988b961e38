#include <worstcase/optimizers/episode.hpp>

#include <fmt/format.h>

#include <worstcase/error.hpp>

#include "optimizer.hpp"

namespace worstcase {
namespace {

constexpr Optimizer optimizers[] = {
    {"ad", alternating_directions, "alternating directions: a line search along each variable"},
    {"mds", multidirectional_regular, "multidirectional search, from a regular simplex"},
    {"mds-right", multidirectional_right, "multidirectional search, from a right-angled simplex"},
    {"nelder-mead", nelder_mead, "the Nelder-Mead simplex method"},
    {"nelder-mead-adaptive", nelder_mead_adaptive,
     "Nelder-Mead with Gao and Han's coefficients for many variables"},
    {"random", sample_random, "random testing: Gaussian inputs, or uniform ones within a range"},
};

}  // namespace

const Optimizer* find_optimizer(std::string_view name) {
  for (const Optimizer& optimizer : optimizers) {
    if (optimizer.name == name) return &optimizer;
  }
  return nullptr;
}

std::vector<Described> optimizer_catalogue() {
  std::vector<Described> catalogue;
  for (const Optimizer& entry : optimizers) catalogue.push_back({entry.name, entry.description});
  return catalogue;
}

EpisodeResult run_episode(const Episode& episode, Evaluator& evaluator) {
  std::vector<double> start = episode.start;
  if (start.empty()) {
    start = draw_start(episode.origin, evaluator.layout(), derive_seed(episode.seed, 0));
  }
  Random random(derive_seed(episode.seed, 1));
  EpisodeResult result;
  result.memory = episode.memory;
  for (const std::string& name : episode.chain) {
    const Optimizer* const optimizer = find_optimizer(name);
    if (optimizer == nullptr) throw InputError(fmt::format("there is no optimizer '{}'", name));
    if (evaluator.done()) break;
    const std::int64_t before = evaluator.count();
    const Outcome outcome =
        optimizer->maximize({evaluator, start, random, episode.tuning, episode.step,
                             episode.remember ? &result.memory : nullptr});
    result.stages.push_back({outcome.iterations, evaluator.count() - before, evaluator.best_value(),
                             outcome.converged, outcome.algebra});
    if (outcome.converged) result.memory.clear();
    if (!evaluator.best().empty()) start = evaluator.best();
  }
  result.evaluations = evaluator.count();
  result.best = evaluator.best();
  result.value = evaluator.best_value();
  return result;
}

}  // namespace worstcase
