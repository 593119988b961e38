#include <worstcase/optimizers/episode.hpp>

#include <fmt/format.h>

#include <stdexcept>

#include <worstcase/error.hpp>

#include "members/steps.hpp"
#include "optimizer.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

struct Optimizer {
  std::string_view name;
  Maximizer maximize;
  std::string_view description;
};

constexpr Optimizer optimizers[] = {
    {"ad", alternating_directions, "alternating directions: a line search along each variable"},
    {"mds", multidirectional_regular, "multidirectional search, from a regular simplex"},
    {"mds-right", multidirectional_right, "multidirectional search, from a right-angled simplex"},
    {"nelder-mead", nelder_mead, "the Nelder-Mead simplex method"},
    {"nelder-mead-adaptive", nelder_mead_adaptive,
     "Nelder-Mead with Gao and Han's coefficients for many variables"},
    {"nlopt-nelder-mead", nlopt_nelder_mead, "NLopt's Nelder-Mead"},
    {"sbplx", nlopt_subplex, "NLopt's Sbplx: Nelder-Mead in a sequence of small subspaces"},
    {"cma-es", cma_es, "an evolution strategy, restarted with growing populations"},
    {"cma-es-log", cma_es_logarithmic,
     "CMA-ES on the logarithms of the magnitudes; signs and zeros stay"},
    {"mutate", mutate, "a hill climb that knows floating point and matrices"},
    {"branch-polish", branch_polish,
     "for generic targets: freezes the branches, and solves the smooth problem that remains"},
    {"sample", sample_varied, "inputs of every kind of start, one after another"},
    {"random", sample_random, "random testing: Gaussian inputs, or uniform ones within a range"},
};

Maximizer parse_optimizer(std::string_view name) {
  for (const Optimizer& optimizer : optimizers) {
    if (optimizer.name == name) return optimizer.maximize;
  }
  throw InputError(fmt::format("there is no optimizer '{}'", name));
}

/// Runs the chain once, and adds what it did to the result's stages.
void run_chain(std::span<const Maximizer> chain, bool repeat, Run run, EpisodeResult& result) {
  Evaluator& evaluator = run.evaluator;
  std::vector<double> point;
  for (std::size_t k = 0; k < chain.size() && !evaluator.done(); ++k) {
    const std::int64_t before = evaluator.count();
    const double best_before = evaluator.best_value();
    const Outcome outcome = chain[k](run);
    if (k == result.stages.size()) result.stages.emplace_back();
    StageResult& stage = result.stages[k];
    stage.iterations += outcome.iterations;
    stage.evaluations += evaluator.count() - before;
    stage.algebra += outcome.algebra;
    stage.converged = stage.converged || outcome.converged;
    if (stage.value == no_value || evaluator.best_value() > best_before) {
      stage.value = evaluator.best_value();
    }
    if (outcome.converged) result.memory.clear();
    point = evaluator.best();
    if (repeat && !outcome.point.empty()) point = outcome.point;
    if (!point.empty() && evaluator.layout().project(point)) run.start = point;
  }
}

}  // namespace

std::string_view name_of(Maximizer maximizer) {
  for (const Optimizer& optimizer : optimizers) {
    if (optimizer.maximize == maximizer) return optimizer.name;
  }
  throw std::logic_error("an optimizer is missing from the table");
}

std::vector<Described> optimizer_catalogue() {
  std::vector<Described> catalogue;
  for (const Optimizer& entry : optimizers) catalogue.push_back({entry.name, entry.description});
  return catalogue;
}

EpisodeResult run_episode(const Episode& episode, Evaluator& evaluator) {
  std::vector<Maximizer> chain;
  for (const std::string& name : episode.chain) chain.push_back(parse_optimizer(name));
  const Layout& layout = evaluator.layout();
  std::vector<double> start = episode.start;
  if (start.empty()) start = draw_start(episode.origin, layout, derive_seed(episode.seed, 0));
  Random random(derive_seed(episode.seed, 1));
  double step = episode.step;
  EpisodeResult result;
  result.memory = episode.memory;
  std::vector<double>* const memory = episode.remember ? &result.memory : nullptr;
  for (;;) {
    const std::int64_t before = evaluator.count();
    run_chain(chain, episode.repeat, {evaluator, start, random, episode.tuning, step, memory},
              result);
    const std::int64_t used = evaluator.count() - before;
    if (!episode.repeat || evaluator.done() || used == 0 || used > evaluator.remaining()) break;
    if (step > 0 && !evaluator.best().empty()) {
      start = evaluator.best();
      step = draw_step(random);
    } else {
      start = draw_restart(layout, random);
    }
  }
  result.evaluations = evaluator.count();
  result.best = evaluator.best();
  result.value = evaluator.best_value();
  return result;
}

}  // namespace worstcase
