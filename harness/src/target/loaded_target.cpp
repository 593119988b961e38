#include <worstcase/harness/loaded_target.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>

#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>

#include "compare/ratio_objective.hpp"
#include "exec/exec_target.hpp"
#include "noise/noise_objective.hpp"
#include "target/algorithm_objectives.hpp"
#include "target/aligned.hpp"
#include "target/call.hpp"
#include "target/definition.hpp"
#include "target/floating_point_state.hpp"
#include "target/paths.hpp"

namespace worstcase {
namespace {

int best_instruction_set() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return WC_AVX512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return WC_AVX2;
#endif
  return WC_PORTABLE;
}

int objective_index(const Description& target, const std::string& name) {
  std::vector<std::string> names;
  for (const ObjectiveInfo& objective : target.objectives) {
    if (objective.name == name) return static_cast<int>(names.size());
    names.push_back(objective.name);
  }
  names.insert(names.end(), {"noise", "relative-noise"});
  throw InputError(fmt::format("{}: {}", target.name, unknown_name("objective", name, names)));
}

}  // namespace

std::string likeness(FindingKind kind, const std::string& message) {
  std::string key = fmt::format("{}:", name_of(kind));
  // What follows a line break is what the target printed.
  for (const unsigned char c : message.substr(0, message.find('\n'))) {
    const bool in_number = key.back() == '#' && std::strchr("e.+-", c) != nullptr;
    if (std::isdigit(c) == 0 && !in_number && c != '-') key += static_cast<char>(c);
    if (std::isdigit(c) != 0 && key.back() != '#') key += '#';
  }
  return key;
}

struct LoadedTarget::State {
  State(const TargetSpec& target_spec, Watch& shared)
      : spec(target_spec),
        watch(shared),
        definition(is_exec(spec) ? exec_target(spec, watch) : find_target(spec), spec),
        layout(layout_of(definition.description)),
        entries(layout.entry_count()) {
    floating_point.loaded();
    supply_objectives();
    if (!derive_objective()) choose_objective();
    watch.entry_count = layout.entry_count();
  }

  void supply_objectives() {
    if (!definition.algorithm) return;
    supplied.emplace(*definition.algorithm, layout);
    for (const wc_objective& entry : supplied->entries()) definition.add(entry, true);
  }

  /// Leaves `kind` plain and `objective` empty, so that no other way of evaluating is open.
  bool derive_objective() {
    Description& target = definition.description;
    derived = ratio_objective(spec, watch);
    if (!derived) derived = noise_objective(target, spec, watch);
    if (!derived) return false;
    target.chosen = static_cast<int>(target.objectives.size());
    target.objectives.push_back(derived->info());
    return true;
  }

  void choose_objective() {
    Description& target = definition.description;
    const bool algorithm_first = definition.algorithm && definition.algorithm_position == 0;
    if (!spec.objective.empty() || algorithm_first) {
      target.chosen =
          objective_index(target, spec.objective.empty() ? "forward-error" : spec.objective);
    }
    objective = definition.objectives[target.chosen];
    kind = target.objective().kind;
    if (spec.precision == Precision::binary64) return;
    if (kind != WC_EXACT && kind != WC_MEASURED) {
      throw InputError(fmt::format(
          "{} cannot run in {} precision: its objective '{}' is written for double only, not over "
          "a generic scalar",
          target.name, format_of(spec.precision).name, target.objective().name));
    }
    native_single = spec.precision == Precision::binary32 && objective.evaluate_single != nullptr;
    if (!native_single) simulated.emplace(spec.precision);
  }

  /// The target gets a copy, so that the supervisor's stays true if the target writes over it.
  void publish(const double* values) {
    // One loop, since for a small input two calls of memcpy would cost more than the copying.
    double* const copy = entries.data();
    const std::size_t size = entries.size();
    for (std::size_t i = 0; i + 1 < size; i += 2) {
      std::array<double, 2> pair;
      std::memcpy(&pair, values + i, sizeof pair);
      std::memcpy(watch.entries + i, &pair, sizeof pair);
      std::memcpy(copy + i, &pair, sizeof pair);
    }
    watch.entries[size - 1] = copy[size - 1] = values[size - 1];
  }

  template <class Body>
  auto in_target(Activity activity, const Body& body) {
    watch.begin(activity);
    floating_point.enter();
    auto result = body();
    floating_point.leave();
    watch.end();
    return result;
  }

  Number run_in(const wc_objective& entry, Call& call, std::span<const Number> x,
                wc_arithmetic* algorithm, wc_arithmetic* measure, Activity activity) {
    return Number::adopt(in_target(activity, [&] {
      return entry.evaluate_in(entry.data, &call, raw_numbers(x), algorithm, measure);
    }));
  }

  /// The published entries, with the algorithm in the working precision. An exact quantity is all
  /// in `measuring`, or if that is null all in the working precision.
  Number run(const wc_objective& entry, Call& call, wc_arithmetic* measuring, Activity activity) {
    numbers.assign(entries.begin(), entries.end());
    const bool exact = entry.kind == WC_EXACT;
    if (native_single && !(exact && measuring != nullptr)) {
      floats.assign(entries.begin(), entries.end());
      return Number::adopt(in_target(activity, [&] {
        return entry.evaluate_single(entry.data, &call, floats.data(), raw_numbers(numbers),
                                     measuring);
      }));
    }
    wc_arithmetic* const working = simulated ? &*simulated : nullptr;
    // A target's own measure is handed the result as it is, and is to take it as exact.
    if (simulated) {
      simulated->mark_results(measuring == nullptr || definition.description.objective().supplied);
    }
    return run_in(entry, call, numbers, working,
                  exact && measuring == nullptr ? working : measuring, activity);
  }

  std::string simulation_warning() const {
    std::string words = fmt::format(
        "{} precision is simulated: every operand and result is rounded to it, constants of type "
        "double included, and no library's special code for such a type is run",
        format_of(spec.precision).name);
    if (objective.ignores_digits == 0) words += "; numeric_limits::digits stays 53";
    if (simulated->met_cast()) words += "; what follows a cast is computed in the type cast to";
    if (spec.precision == Precision::binary32 && !definition.description.plugin.empty()) {
      words +=
          "; to run in float, add .native_single() to the objective and mend what then does not "
          "compile";
    }
    return words;
  }

  void publish(std::span<const Number> x) {
    std::vector<double> values;
    for (const Number& number : x) values.push_back(number.approximation());
    publish(values.data());
  }

  TargetSpec spec;
  Watch& watch;
  FloatingPointState floating_point;
  Definition definition;
  Layout layout;
  AlignedVector<double> entries;
  AlignedVector<double> lane_entries;
  AlignedVector<float> floats;
  std::vector<Number> numbers;
  std::optional<AlgorithmObjectives> supplied;
  std::unique_ptr<DerivedObjective> derived;
  wc_objective objective{};
  int kind = WC_PLAIN;
  bool native_single = false;
  std::optional<RoundedArithmetic> simulated;
  Call plain_call{nullptr};  ///< Kept between evaluations, since making one has a cost.
  int instruction_set = best_instruction_set();
};

LoadedTarget::LoadedTarget(const TargetSpec& spec, Watch& watch)
    : state_(std::make_unique<State>(spec, watch)) {}

LoadedTarget::~LoadedTarget() = default;

const Description& LoadedTarget::description() const {
  return state_->definition.description;
}

const Layout& LoadedTarget::layout() const {
  return state_->layout;
}

double LoadedTarget::evaluate(const double* entries, Arrays* outputs) {
  State& state = *state_;
  if (state.derived) return state.derived->evaluate(entries, outputs);
  state.publish(entries);
  Call& call = state.plain_call;
  if (outputs != nullptr || call.outputs != nullptr || call.failure) call = Call(nullptr, outputs);
  call.entries = state.entries.data();
  const wc_objective& objective = state.objective;
  double value = 0;
  if (state.spec.precision != Precision::binary64) {
    value = state.run(objective, call, nullptr, Activity::evaluating).approximation();
  } else {
    value = state.in_target(Activity::evaluating,
                            [&] { return objective.evaluate(objective.data, &call); });
  }
  if (!call.failure) return value;
  if (call.refusal.empty()) return NAN;
  throw InputError(fmt::format("the objective '{}' of {} cannot be measured: {}",
                               description().objective().name, description().name, call.refusal));
}

Failure LoadedTarget::failure(double value) const {
  if (state_->derived) return state_->derived->failure(value);
  Failure failure = state_->plain_call.failure.value_or(
      Failure{FindingKind::non_finite,
              std::isnan(value) ? "the objective is NaN" : "the objective is +Inf"});
  failure.entries.assign(state_->watch.entries, state_->watch.entries + state_->entries.size());
  return failure;
}

bool LoadedTarget::evaluate_lanes(const double* entries, double* values) {
  State& state = *state_;
  const wc_objective& objective = state.objective;
  if (objective.evaluate_lanes == nullptr || state.spec.precision != Precision::binary64)
    return false;
  if (reinterpret_cast<std::uintptr_t>(entries) % WC_ALIGNMENT != 0) {
    state.lane_entries.assign(entries, entries + state.entries.size() * WC_LANES);
    entries = state.lane_entries.data();
  }
  return state.in_target(Activity::evaluating_lanes, [&] {
    return objective.evaluate_lanes(objective.data, entries, values, state.instruction_set) != 0;
  });
}

std::optional<Number> LoadedTarget::measure_in(wc_arithmetic& arithmetic,
                                               std::span<const double> entries) {
  State& state = *state_;
  if (state.derived) return state.derived->measure_in(arithmetic, entries);
  if (state.kind == WC_PLAIN) return std::nullopt;
  state.publish(entries.data());
  Call call(state.entries.data());
  Number value = state.run(state.objective, call, &arithmetic, Activity::checking);
  return call.failure ? std::nullopt : std::optional(std::move(value));
}

std::optional<Number> LoadedTarget::evaluate_in(wc_arithmetic& arithmetic,
                                                std::span<const Number> entries) {
  State& state = *state_;
  if (!runs_in_any_arithmetic(description().objective())) return std::nullopt;
  state.publish(entries);
  Call call(state.entries.data());
  Number value =
      state.run_in(state.objective, call, entries, &arithmetic, &arithmetic, Activity::checking);
  return call.failure ? std::nullopt : std::optional(std::move(value));
}

std::optional<std::vector<Number>> LoadedTarget::algorithm_in(wc_arithmetic& arithmetic,
                                                              std::span<const Number> entries) {
  State& state = *state_;
  if (!state.definition.algorithm) return std::nullopt;
  state.publish(entries);
  Call call(state.entries.data());
  state.run_in(*state.definition.algorithm, call, entries, &arithmetic, nullptr,
               Activity::checking);
  if (call.failure) return std::nullopt;
  return std::move(call.numbers);
}

Paths LoadedTarget::paths_at(std::span<const double> entries) {
  State& state = *state_;
  if (state.derived) return state.derived->paths_at(entries);
  if (!description().objective().supplied || state.simulated) return Paths::same;
  const wc_objective& algorithm = *state.definition.algorithm;
  state.publish(entries.data());
  Call native(state.entries.data());
  if (state.native_single) {
    state.run(algorithm, native, nullptr, Activity::checking);
  } else {
    state.in_target(Activity::checking,
                    [&] { return algorithm.evaluate(algorithm.data, &native); });
  }
  if (native.failure) return Paths::same;
  const std::vector<Number> x(entries.begin(), entries.end());
  const auto generic = [&](wc_arithmetic& arithmetic) { return algorithm_in(arithmetic, x); };
  return compare_paths(native.numbers, generic, state.spec.precision,
                       algorithm.ignores_digits != 0);
}

std::vector<std::string> LoadedTarget::warnings() const {
  const State& state = *state_;
  std::vector<std::string> warnings = state.floating_point.warnings();
  if (state.derived && warnings.empty()) return state.derived->warnings();
  if (state.simulated) warnings.push_back(state.simulation_warning());
  if (state.supplied) std::ranges::copy(state.supplied->warnings(), std::back_inserter(warnings));
  return warnings;
}

}  // namespace worstcase
