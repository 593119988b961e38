#include "planning/strategies.hpp"

namespace worstcase {
namespace {

// Sampling is of use from its first batch. A climb needs a few batches to find a move that pays,
// and CMA-ES a few generations to turn its distribution.
constexpr LeastBudget one_batch{.fixed = batch_width};
constexpr LeastBudget few_batches{.fixed = 4 * batch_width};
constexpr LeastBudget few_generations{.fixed = 12 * batch_width};
// A simplex costs an evaluation for each variable before its first step. Sbplx keeps its simplices
// small, Nelder-Mead moves one vertex of a full one at a step, and MDS moves them all.
constexpr LeastBudget subspace_sweeps{.fixed = 20, .per_variable = 10};
constexpr LeastBudget vertex_moves{.fixed = 20, .per_variable = 30};
constexpr LeastBudget simplex_moves{.fixed = 20, .per_variable = 40};
// Polishing evaluates once for each Newton step, and a solve that is cut short is lost. One from a
// good point has less far to go.
constexpr LeastBudget cold_solve{.fixed = 400};
constexpr LeastBudget warm_solve{.fixed = 300};

// The weights are empirical: judge a change by benchmarks/search_quality.py. Fresh starts and the
// pool get about half each, and within each half most goes to the methods that evaluate in batches.
// clang-format off
constexpr Strategy table[] = {
    {.chain = {sample_random}, .source = Source::fresh, .start_kind = StartKind::random,
     .weight = 1, .least_budget = one_batch},
    {.chain = {mutate}, .source = Source::fresh,
     .weight = 6, .least_budget = few_batches, .continues = true},
    {.chain = {sample_varied}, .source = Source::fresh, .start_kind = StartKind::varied,
     .weight = 7, .least_budget = one_batch},
    {.chain = {cma_es}, .source = Source::fresh, .start_kind = StartKind::random,
     .weight = 20, .least_budget = few_generations, .continues = true},
    {.chain = {nlopt_subplex}, .source = Source::fresh,
     .weight = 3, .least_budget = subspace_sweeps, .continues = true},
    {.chain = {multidirectional_regular, alternating_directions}, .source = Source::fresh,
     .weight = 2, .least_budget = simplex_moves, .continues = true},

    {.chain = {mutate}, .source = Source::pool,
     .weight = 13, .least_budget = few_batches},
    {.chain = {cma_es}, .source = Source::pool,
     .weight = 11, .least_budget = few_generations, .continues = true},
    {.chain = {cma_es_logarithmic}, .source = Source::pool,
     .weight = 6, .least_budget = few_generations, .continues = true},
    {.chain = {nlopt_subplex}, .source = Source::pool,
     .weight = 3, .least_budget = subspace_sweeps},
    {.chain = {nelder_mead_adaptive}, .source = Source::pool,
     .weight = 2, .least_budget = vertex_moves},

    {.chain = {branch_polish}, .source = Source::fresh, .start_kind = StartKind::orthogonal,
     .weight = 8, .least_budget = cold_solve, .continues = true},
    {.chain = {branch_polish}, .source = Source::pool,
     .weight = 3, .least_budget = warm_solve},
};
// clang-format on

static_assert(table[baseline_strategy].chain[0] == sample_random);
static_assert(table[climbing_strategy].chain[0] == mutate);
static_assert(table[sampling_strategy].chain[0] == sample_varied);

}  // namespace

std::span<const Strategy> strategies() {
  return table;
}

}  // namespace worstcase
