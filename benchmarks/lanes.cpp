// The targets that have lanes, on Gaussian inputs: one candidate at a time, and eight at once.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <ctime>
#include <memory>
#include <vector>

#include <worstcase/numerics/random.hpp>

#include "target/loaded_target.hpp"

namespace worstcase {
namespace {

constexpr int batch_count = 64;
constexpr int candidate_count = batch_count * WC_LANES;

/// The least CPU time, in nanoseconds a candidate, that `pass` takes in 50 tries.
template <class Pass>
double least_time(const Pass& pass) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
  };
  double least = HUGE_VAL;
  for (int trial = 0; trial < 50; ++trial) {
    const double start = now();
    pass();
    least = std::min(least, now() - start);
  }
  return least / candidate_count;
}

/// Prints a row of the table, and returns whether the two ways gave the same bits.
bool compare(const TargetSpec& spec, Watch& watch) {
  const std::unique_ptr<LoadedTarget> loaded = load_target(spec, watch);
  LoadedTarget& target = *loaded;
  const std::size_t size = target.layout().entry_count();
  std::vector<double> points(size * candidate_count);
  std::vector<double> batches(points.size());
  Random random(1);
  for (std::size_t k = 0; k < candidate_count; ++k) {
    double* const point = &points[k * size];
    random.normals(point, static_cast<int>(size));
    target.layout().project(point, point);
    for (std::size_t i = 0; i < size; ++i) {
      batches[(k / WC_LANES * size + i) * WC_LANES + k % WC_LANES] = point[i];
    }
  }

  std::vector<double> singly(candidate_count);
  std::vector<double> together(candidate_count);
  const double scalar = least_time([&] {
    for (std::size_t k = 0; k < candidate_count; ++k)
      singly[k] = target.evaluate(&points[k * size]);
  });
  const double lanes = least_time([&] {
    for (std::size_t k = 0; k < candidate_count; k += WC_LANES) {
      target.evaluate_lanes(&batches[k * size], &together[k]);
    }
  });
  std::string name = spec.name;
  for (const auto& [key, value] : spec.parameters) name += fmt::format(" {}={}", key, value);
  const bool same =
      std::memcmp(singly.data(), together.data(), sizeof(double) * singly.size()) == 0;
  fmt::print("{:40} {:8.0f} {:8.0f} {:6.1f}{}\n", name, scalar, lanes, scalar / lanes,
             same ? "" : "  the values differ");
  return same;
}

}  // namespace
}  // namespace worstcase

int main() {
  const std::vector<worstcase::TargetSpec> specs{
      {.name = "ge-growth", .parameters = {{"n", "4"}}},
      {.name = "ge-growth", .parameters = {{"n", "8"}}},
      {.name = "ge-growth", .parameters = {{"n", "16"}}},
      {.name = "ge-growth", .parameters = {{"n", "8"}, {"pivot", "rook"}}},
      {.name = "ge-growth", .parameters = {{"n", "8"}, {"pivot", "complete"}}},
      {.name = "condition-estimate", .parameters = {{"estimator", "linpack"}}},
      {.name = "condition-estimate", .parameters = {{"estimator", "hager"}}},
      {.name = "strassen-inverse"},
      {.name = "bjorck-pereyra"}};
  const auto watch = std::make_unique<worstcase::Watch>();
  fmt::print("{:40} {:>8} {:>8} {:>6}\n", "ns a candidate", "scalar", "lanes", "ratio");
  bool same = true;
  for (const worstcase::TargetSpec& spec : specs) same = worstcase::compare(spec, *watch) && same;
  return same ? 0 : 1;
}
