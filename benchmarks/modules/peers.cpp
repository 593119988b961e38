// What speed.py sets the program against: NLopt and SciPy on the same targets in one process, with
// no isolation and no verification, and the bare kernels.
#include <nlopt.h>

#include <algorithm>
#include <sstream>

#include <worstcase/numerics/random.hpp>

#include "../stopwatch.hpp"
#include "hunt/hunting.hpp"
#include "model/settings.hpp"
#include "target/loaded_target.hpp"

#define EXPORTED extern "C" __attribute__((visibility("default")))

namespace {

using namespace worstcase;

/// Growth with partial pivoting, as one would write it for speed with n known.
template <int n>
double plain_growth(const double* x) {
  double A[n][n];
  double first = 0;
  for (int k = 0; k < n * n; ++k) first = std::max(first, std::abs(A[k / n][k % n] = x[k]));
  double largest = first;
  for (int k = 0; k + 1 < n; ++k) {
    int p = k;
    for (int i = k + 1; i < n; ++i) p = std::abs(A[k][i]) > std::abs(A[k][p]) ? i : p;
    if (A[k][p] == 0) return no_value;
    for (int j = k; j < n; ++j) std::swap(A[j][k], A[j][p]);
    for (int i = k + 1; i < n; ++i) A[k][i] /= A[k][k];
    for (int j = k + 1; j < n; ++j) {
      for (int i = k + 1; i < n; ++i) {
        largest = std::max(largest, std::abs(A[j][i] -= A[k][i] * A[j][k]));
      }
    }
  }
  return largest / first;
}

struct OpenProblem {
  std::unique_ptr<Problem> made;
  std::unique_ptr<Watch> watch = std::make_unique<Watch>();
  std::unique_ptr<LoadedTarget> target;
  std::vector<double> x;
  std::vector<double> entries;
};

OpenProblem problem;

double problem_value(const double* x) {
  const Layout& layout = problem.target->layout();
  if (!layout.project(x, problem.x.data())) return no_value;
  layout.expand(problem.x.data(), problem.entries.data());
  const double value = problem.target->evaluate(problem.entries.data());
  return std::isfinite(value) ? value : no_value;
}

struct Counted {
  double (*function)(const double*);
  double evaluations = 0;
};

}  // namespace

/// Takes a target's name and then the options of `hunt`, a word a line. Returns the variables.
EXPORTED int open_problem(const char* lines) {
  std::istringstream words(lines);
  HuntOptions options;
  std::getline(words, options.target.name);
  for (std::string name, value; std::getline(words, name) && std::getline(words, value);) {
    for (const Setting& setting : hunt_settings()) {
      if (setting.name == name) setting.apply(options, name, value);
    }
  }
  problem.made = std::make_unique<Problem>(make_problem(options));
  problem.target = load_target(problem.made->spec, *problem.watch);
  problem.x.resize(problem.target->layout().size());
  problem.entries.resize(problem.target->layout().entry_count());
  return problem.target->layout().size();
}

/// The problem's own start for attempt 0, and random ones after it.
EXPORTED void start_of(std::uint64_t seed, int attempt, double* x) {
  const Problem& made = *problem.made;
  const std::vector<double> start =
      attempt == 0 ? made.layout.variables_of(made.start)
                   : draw_start("random", made.layout, derive_seed(seed, attempt));
  std::copy(start.begin(), start.end(), x);
}

EXPORTED double value_at(const double* x) {
  return std::max(problem_value(x), -1e300);
}

/// Restarts Sbplx or Nelder-Mead until `goal` or `seconds`, on the open problem or, if `plain_n` is
/// 4 or 8, on the plain kernel. Returns the CPU time.
EXPORTED double run_nlopt(int subplex, int plain_n, std::uint64_t seed, double goal, double seconds,
                          double* evaluations) {
  Counted counted{plain_n == 0 ? value_at : (plain_n == 4 ? plain_growth<4> : plain_growth<8>)};
  const auto objective = [](unsigned, const double* x, double*, void* data) {
    auto& self = *static_cast<Counted*>(data);
    ++self.evaluations;
    return self.function(x);
  };
  std::vector<double> x(problem.x.size());
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimizer(
      nlopt_create(subplex != 0 ? NLOPT_LN_SBPLX : NLOPT_LN_NELDERMEAD, x.size()), nlopt_destroy);
  nlopt_set_max_objective(optimizer.get(), objective, &counted);
  nlopt_set_stopval(optimizer.get(), goal);
  nlopt_set_xtol_rel(optimizer.get(), 1e-9);
  // NLopt's own limit on time reads the clock at every evaluation, which would slow it.
  nlopt_set_maxeval(optimizer.get(), 1000 * static_cast<int>(x.size()));
  const Stopwatch stopwatch;
  double value = no_value;
  for (int attempt = 0; value < goal && stopwatch.seconds() < seconds; ++attempt) {
    start_of(seed, attempt, x.data());
    nlopt_optimize(optimizer.get(), x.data(), &value);
  }
  *evaluations = counted.evaluations;
  return stopwatch.seconds();
}

/// Nanoseconds for a candidate of the open problem, with no search around it.
EXPORTED double kernel_nanoseconds(int lanes) {
  constexpr int batches = 16;
  const std::size_t size = problem.entries.size() * batch_width;
  Random random(1);
  std::vector<double> entries(size * batches);
  for (double& entry : entries) entry = random.normal();
  std::array<double, batch_width> values{};
  const Stopwatch stopwatch;
  for (double count = batches * batch_width;; count += batches * batch_width) {
    for (const double* batch = entries.data(); batch < &entries.back(); batch += size) {
      if (lanes != 0 && problem.target->evaluate_lanes(batch, values.data())) continue;
      for (int k = 0; k < batch_width; ++k)
        problem.target->evaluate(batch + k * problem.entries.size());
    }
    // Reading the clock is a system call, so small kernels read it seldom.
    const bool look = size > 4096 || static_cast<long>(count) % 8192 == 0;
    if (look && stopwatch.seconds() > 0.3) return 1e9 * stopwatch.seconds() / count;
  }
}
