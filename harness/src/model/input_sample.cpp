#include "model/input_sample.hpp"

#include <algorithm>
#include <bit>

#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

constexpr std::size_t numbers_per_decade = 1 << 15;
constexpr std::size_t most_inputs_per_decade = 4096;
constexpr std::size_t least_inputs_per_decade = 2;

/// A hash of the sign, the exponent and eight more bits of each entry.
std::uint64_t cell_of(std::span<const double> entries) {
  std::uint64_t hash = 0;
  for (const double entry : entries) {
    hash = (hash ^ std::bit_cast<std::uint64_t>(entry) >> 44) * 0x9e3779b97f4a7c15;
  }
  return derive_seed(hash, 0);
}

/// Decades above 1e30 are few and of no more use, and go together by thirties.
int decade_of(double value) {
  constexpr int finest = 30;
  if (value == HUGE_VAL) return INT32_MAX;
  const int decade = static_cast<int>(std::floor(std::log10(value)));
  return decade < finest ? decade : decade / finest * finest;
}

}  // namespace

void InputSample::add(std::span<const double> entries, double value) {
  if (std::isnan(value)) value = HUGE_VAL;
  const std::size_t room = std::clamp(numbers_per_decade / entries.size(), least_inputs_per_decade,
                                      most_inputs_per_decade);
  auto& inputs = decades_[decade_of(value)];
  const std::uint64_t cell = cell_of(entries);
  if (inputs.size() == room && cell > inputs.rbegin()->first) return;
  SampledInput& kept = inputs[cell];
  if (value > kept.value) kept = {value, {entries.begin(), entries.end()}};
  if (inputs.size() > room) inputs.erase(std::prev(inputs.end()));
}

void InputSample::add(const InputSample& other) {
  for (const auto& [decade, inputs] : other.decades_) {
    for (const auto& [cell, input] : inputs) add(input.entries, input.value);
  }
}

std::vector<SampledInput> InputSample::inputs() const {
  std::vector<SampledInput> all;
  for (const auto& [decade, inputs] : decades_) {
    for (const auto& [cell, input] : inputs) all.push_back(input);
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const SampledInput& a, const SampledInput& b) { return a.value > b.value; });
  return all;
}

}  // namespace worstcase
