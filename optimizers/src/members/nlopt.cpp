// NLopt's Sbplx (after Rowan's Subplex, 1990) and its Nelder-Mead.
#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <new>

#include "members/steps.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

struct Search {
  Evaluator& evaluator;
  std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> solver;
};

double evaluate(unsigned m, const double* x, double* /*gradient*/, void* data) {
  Search& search = *static_cast<Search*>(data);
  const double value = search.evaluator({x, m});
  if (search.evaluator.done()) nlopt_force_stop(search.solver.get());
  // NLopt subtracts values, so it gets finite ones.
  return std::max(value, std::numeric_limits<double>::lowest());
}

/// Improves the `count` variables of x from `first` on. NLopt leaves out those with equal bounds.
void improve(const Run& run, nlopt_algorithm algorithm, std::vector<double>& x, int first,
             int count) {
  const Layout& layout = run.evaluator.layout();
  Search search{run.evaluator, {nlopt_create(algorithm, x.size()), nlopt_destroy}};
  nlopt_opt solver = search.solver.get();
  if (solver == nullptr) throw std::bad_alloc();
  std::vector<double> steps = StartSimplex(layout, x, run.step, false).edge;
  std::vector<double> lower = x;
  std::vector<double> upper = x;
  std::vector<double> tolerances(x.size());
  for (int i = first; i < first + count; ++i) {
    lower[i] = std::min(layout.block_of(i).lo, x[i]);
    upper[i] = std::max(layout.block_of(i).hi, x[i]);
    tolerances[i] = run.tuning.tol * std::abs(steps[i]);
  }
  nlopt_set_max_objective(solver, evaluate, &search);
  nlopt_set_lower_bounds(solver, lower.data());
  nlopt_set_upper_bounds(solver, upper.data());
  nlopt_set_initial_step(solver, steps.data());
  nlopt_set_xtol_abs(solver, tolerances.data());
  // Whatever else stopped it, such as a simplex that has collapsed, x is the best that it saw.
  double value = 0;
  if (nlopt_optimize(solver, x.data(), &value) == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
}

Outcome search_in_groups(const Run& run, nlopt_algorithm algorithm, int group) {
  Outcome outcome{.point = {run.start.begin(), run.start.end()}};
  const int m = static_cast<int>(run.start.size());
  for (int first = 0; first < m && !run.evaluator.done(); first += group) {
    ++outcome.iterations;
    improve(run, algorithm, outcome.point, first, std::min(group, m - first));
  }
  outcome.converged = !run.evaluator.done();
  return outcome;
}

}  // namespace

Outcome nlopt_subplex(const Run& run) {
  return search_in_groups(run, NLOPT_LN_SBPLX, run.evaluator.layout().size());
}

Outcome nlopt_nelder_mead(const Run& run) {
  const int group = simplex_span(run.evaluator.layout().size());
  Outcome outcome = search_in_groups(run, NLOPT_LN_NELDERMEAD, group);
  outcome.algebra = static_cast<double>(run.evaluator.count()) * group * group;
  return outcome;
}

}  // namespace worstcase
