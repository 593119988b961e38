// The one call shape of all optimizers, and their table.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/episode.hpp>

namespace worstcase {

/// What an optimizer is given. It evaluates the start first, unless it carries on from a memory,
/// and returns soon after the evaluator is done. The evaluator keeps the best point.
struct Run {
  Evaluator& evaluator;
  std::span<const double> start;
  Random& random;
  const Tuning& tuning;
  /// The size of the first steps relative to the start, or 0 for the optimizer's usual one.
  double step = 0;
  /// If not null, the optimizer may leave here what it needs to carry on in a later episode, and
  /// finds it here again then.
  std::vector<double>* memory = nullptr;
};

struct Outcome {
  std::int64_t iterations = 0;
  bool converged = false;  ///< It ended by its own test rather than by the evaluator's.
  /// The multiply-adds of its own algebra, if they are many more than m for each evaluation. The
  /// portfolio counts them as effort.
  double algebra = 0;
  /// Where it ended, if it converged and that may not be the evaluator's best.
  std::vector<double> point;
};

/// Past the parser, an optimizer is known by its function.
using Maximizer = Outcome (*)(const Run&);

/// branch-polish factors a dense Hessian at each step.
inline constexpr int most_polished_variables = 640;

/// The name by which a chain calls an optimizer of the table in episode.cpp.
std::string_view name_of(Maximizer maximizer);

/// Gives a variable the same value in all lanes of a batch.
inline void broadcast(double value, double* lanes) {
#pragma GCC unroll 8
  for (int k = 0; k < batch_width; ++k) lanes[k] = value;
}

Outcome alternating_directions(const Run& run);
Outcome multidirectional_regular(const Run& run);
Outcome multidirectional_right(const Run& run);
Outcome nelder_mead(const Run& run);
Outcome nelder_mead_adaptive(const Run& run);
Outcome cma_es(const Run& run);
Outcome cma_es_logarithmic(const Run& run);
Outcome nlopt_subplex(const Run& run);
Outcome nlopt_nelder_mead(const Run& run);
Outcome mutate(const Run& run);
Outcome branch_polish(const Run& run);
Outcome sample_random(const Run& run);
Outcome sample_varied(const Run& run);

}  // namespace worstcase
