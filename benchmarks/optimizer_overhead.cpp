// What each optimizer costs for an evaluation, on an objective that costs next to nothing.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <worstcase/optimizers/episode.hpp>

namespace worstcase {
namespace {

/// A cone in all the variables, with its peak where each is 1.
class Cone final : public Function {
 public:
  explicit Cone(int m) : m_(m) {}

  double value(const double* x) override {
    double sum = 0;
    for (int i = 0; i < m_; ++i) sum -= std::abs(x[i] - 1);
    return sum;
  }

  bool batch_values(const double* x, double* values) override {
    double sums[batch_width] = {};
    for (int i = 0; i < m_; ++i, x += batch_width) {
#pragma GCC unroll 8
      for (int k = 0; k < batch_width; ++k) sums[k] -= std::abs(x[k] - 1);
    }
    std::copy_n(sums, batch_width, values);
    return true;
  }

 private:
  int m_;
};

void run(benchmark::State& state, const std::string& optimizer) {
  const int n = static_cast<int>(state.range(0));
  const Layout layout(std::vector<Shape>{{.rows = n, .cols = n}});
  Cone cone(layout.size());
  Episode episode{.chain = {optimizer}, .origin = "random", .budget = 20000};
  std::int64_t evaluations = 0;
  for ([[maybe_unused]] auto iteration : state) {
    Meter meter;
    Evaluator evaluator(layout, cone, meter, episode.budget);
    ++episode.seed;
    evaluations += run_episode(episode, evaluator).evaluations;
  }
  state.counters["time_per_evaluation"] = benchmark::Counter(
      static_cast<double>(evaluations), benchmark::Counter::kIsRate | benchmark::Counter::kInvert);
}

}  // namespace
}  // namespace worstcase

int main(int argc, char** argv) {
  for (const worstcase::Described& optimizer : worstcase::optimizer_catalogue()) {
    const std::string name(optimizer.name);
    // It needs a generic objective.
    if (name == "branch-polish") continue;
    benchmark::RegisterBenchmark(name.c_str(), worstcase::run, name)->ArgName("n")->Arg(4)->Arg(8);
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
