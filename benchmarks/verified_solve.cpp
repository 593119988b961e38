// The verified solver: its time against dgesv and against Arb, and the bits that it certifies as
// the condition number grows. Times are the least CPU time of a few runs, on one BLAS thread.
#include <benchmark/benchmark.h>
#include <cblas.h>
#include <lapacke.h>
#ifdef WORSTCASE_HAS_ARB
#include <arb_mat.h>
#endif

#include <functional>

#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/validated/verified_solver.hpp>
#include <worstcase/objectives.hpp>

#include "stopwatch.hpp"

namespace worstcase {
namespace {

using Doubles = std::vector<double>;

enum Spectrum { geometric, one_small };

Doubles random_orthogonal(int n, std::uint64_t seed) {
  Random random(seed);
  Doubles Q(static_cast<std::size_t>(n) * n);
  for (double& entry : Q) entry = random.normal();
  Doubles reflectors(n);
  LAPACKE_dgeqrf(LAPACK_COL_MAJOR, n, n, Q.data(), n, reflectors.data());
  LAPACKE_dorgqr(LAPACK_COL_MAJOR, n, n, n, Q.data(), n, reflectors.data());
  return Q;
}

/// U S V', whose condition number in the 2-norm is 10^digits.
Doubles conditioned_matrix(int n, std::int64_t digits, std::int64_t spectrum) {
  openblas_set_num_threads(1);
  Doubles U = random_orthogonal(n, 1);
  const Doubles V = random_orthogonal(n, 2);
  for (int j = 0; j < n; ++j) {
    const double fraction = spectrum == geometric || j == n - 1 ? j / (n - 1.0) : 0;
    cblas_dscal(n, std::pow(10.0, -fraction * digits), &U[static_cast<std::size_t>(j) * n], 1);
  }
  Doubles A(U.size());
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, n, n, 1, U.data(), n, V.data(), n, 0,
              A.data(), n);
  return A;
}

VerifiedSolution solve_for_ones(const Doubles& A, int n,
                                SolverMethod method = SolverMethod::certifylssx) {
  return VerifiedSolver(A.data(), n, method).solve(Doubles(n, 1.0).data());
}

/// Runs the solver and a peer in turn, and returns the peer's time over the solver's.
double race(benchmark::State& state, const Doubles& A, int n, const std::function<void()>& peer) {
  double ours = HUGE_VAL;
  double theirs = HUGE_VAL;
  VerifiedSolution solution;
  while (state.KeepRunning()) {
    ours = std::min(ours, cpu_seconds([&] { solution = solve_for_ones(A, n); }));
    theirs = std::min(theirs, cpu_seconds(peer));
  }
  state.counters["bits"] = solution.normwise_bits();
  state.counters["solver_ms"] = 1e3 * ours;
  state.counters["peer_ms"] = 1e3 * theirs;
  return theirs / ours;
}

void against_dgesv(benchmark::State& state) {
  constexpr int n = 1000;
  const Doubles A = conditioned_matrix(n, state.range(0), geometric);
  Doubles factors(A.size());
  std::vector<int> pivots(n);
  state.counters["times_dgesv"] =
      1 / race(state, A, n, [&] {
        factors = A;
        Doubles x(n, 1.0);
        LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, factors.data(), n, pivots.data(), x.data(), n);
      });
}
BENCHMARK(against_dgesv)
    ->ArgName("log10_cond")
    ->Arg(2)
    ->Arg(10)
    ->Arg(12)
    ->Iterations(5)
    ->Unit(benchmark::kMillisecond);

#ifdef WORSTCASE_HAS_ARB
/// An Arb matrix of exact doubles.
struct ArbMatrix {
  ArbMatrix(const Doubles& entries, int rows, int cols) {
    arb_mat_init(value, rows, cols);
    for (int k = 0; k < rows * cols; ++k)
      arb_set_d(arb_mat_entry(value, k % rows, k / rows), entries[k]);
  }
  ArbMatrix(const ArbMatrix&) = delete;
  ~ArbMatrix() { arb_mat_clear(value); }

  arb_mat_t value;
};

void against_arb(benchmark::State& state) {
  constexpr int n = 300;
  const Doubles A = conditioned_matrix(n, 2, geometric);
  const ArbMatrix matrix(A, n, n);
  const ArbMatrix b(Doubles(n, 1.0), n, 1);
  ArbMatrix x(Doubles(n), n, 1);
  state.counters["speedup"] = race(state, A, n, [&] {
    if (arb_mat_solve(x.value, matrix.value, b.value, state.range(0)) == 0) {
      state.SkipWithError("Arb could not certify");
    }
  });
}
BENCHMARK(against_arb)->ArgName("arb_bits")->Arg(53)->Iterations(3)->Unit(benchmark::kMillisecond);
#endif

/// The references for condition numbers and forward errors against the MPFR that they fall back on.
void reference_against_mpfr(benchmark::State& state) {
  const int n = static_cast<int>(state.range(0));
  const Doubles entries = conditioned_matrix(n, 14, geometric);
  const Doubles ones(n, 1.0);
  const detail::View<double> A(entries.data(), n, n);
  Doubles solution = ones;
  detail::Lu<double>(A).solve(solution.data());
  const detail::View<double> x(solution.data(), n, 1);
  const detail::View<double> b(ones.data(), n, 1);
  const ScratchMatrix<Number> numbers(A);
  const auto repeated = [n](const auto& work) {
    return cpu_seconds([&] {
      for (int k = 0; k <= 100'000 / (n * n * n + 100); ++k) benchmark::DoNotOptimize(work());
    });
  };
  while (state.KeepRunning()) {
    state.counters["condition_speedup"] =
        repeated([&] { return detail::settled([&] { return condition_1(numbers); }); }) /
        repeated([&] { return true_condition_1(A); });
    state.counters["error_speedup"] =
        repeated([&] { return detail::settled([&] { return solution_error(numbers, x, b); }); }) /
        repeated([&] { return true_solution_error(A, x, b); });
  }
}
BENCHMARK(reference_against_mpfr)
    ->ArgName("n")
    ->Arg(4)
    ->Arg(8)
    ->Arg(16)
    ->Arg(64)
    ->Iterations(2)
    ->Unit(benchmark::kMillisecond);

void certified_bits(benchmark::State& state) {
  constexpr int n = 1000;
  const Doubles A = conditioned_matrix(n, state.range(0), state.range(1));
  while (state.KeepRunning()) {
    for (const auto method :
         {SolverMethod::certifylss, SolverMethod::relaxed, SolverMethod::certifylssx}) {
      state.counters[std::string(name_of(method))] = solve_for_ones(A, n, method).normwise_bits();
    }
  }
}
BENCHMARK(certified_bits)
    ->ArgNames({"log10_cond", "one_small"})
    ->ArgsProduct({{2, 6, 10, 12, 13, 14, 15}, {geometric, one_small}})
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace worstcase

BENCHMARK_MAIN();
