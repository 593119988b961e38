#include "target/abi_target.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>

#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>

#include "target/algorithm_objectives.hpp"
#include "target/aligned.hpp"
#include "target/call.hpp"
#include "target/definition.hpp"
#include "target/exec/exec_target.hpp"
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

/// A plugin is loaded once, however many of its targets a worker has.
FloatingPointState& floating_point_state() {
  static FloatingPointState state;
  return state;
}

class AbiTarget final : public LoadedTarget {
 public:
  AbiTarget(const TargetSpec& spec, Watch& watch)
      : spec_(spec),
        watch_(watch),
        definition_(is_exec(spec) ? exec_target(spec, watch) : find_target(spec), spec_),
        layout_(layout_of(definition_.description)),
        entries_(layout_.entry_count()) {
    floating_point_.loaded();
    supply_objectives();
    watch.entry_count = layout_.entry_count();
  }

  void choose_objective() {
    Description& target = definition_.description;
    const bool algorithm_first = definition_.algorithm && definition_.algorithm_position == 0;
    if (!spec_.objective.empty() || algorithm_first) {
      target.chosen =
          objective_index(target, spec_.objective.empty() ? "forward-error" : spec_.objective);
    }
    objective_ = definition_.objectives[target.chosen];
    kind_ = target.objective().kind;
    if (spec_.precision == Precision::binary64) return;
    if (kind_ != WC_EXACT && kind_ != WC_MEASURED) {
      throw InputError(fmt::format(
          "{} cannot run in {} precision: its objective '{}' is written for double only, not over "
          "a generic scalar",
          target.name, format_of(spec_.precision).name, target.objective().name));
    }
    native_single_ =
        spec_.precision == Precision::binary32 && objective_.evaluate_single != nullptr;
    if (!native_single_) simulated_.emplace(spec_.precision);
  }

  const Description& description() const override { return definition_.description; }

  const Layout& layout() const override { return layout_; }

  double evaluate(const double* entries, Arrays* outputs) override {
    publish(entries);
    Call& call = plain_call_;
    if (outputs != nullptr || call.outputs != nullptr || call.failure)
      call = Call(nullptr, outputs);
    call.entries = entries_.data();
    double value = 0;
    if (spec_.precision != Precision::binary64) {
      value = run(objective_, call, nullptr, Activity::evaluating).approximation();
    } else {
      value = in_target(Activity::evaluating,
                        [&] { return objective_.evaluate(objective_.data, &call); });
    }
    if (!call.failure) return value;
    if (call.refusal.empty()) return NAN;
    throw InputError(fmt::format("the objective '{}' of {} cannot be measured: {}",
                                 description().objective().name, description().name, call.refusal));
  }

  Failure failure(double value) const override {
    Failure failure = plain_call_.failure.value_or(
        Failure{FindingKind::non_finite,
                std::isnan(value) ? "the objective is NaN" : "the objective is +Inf"});
    failure.entries.assign(watch_.entries, watch_.entries + entries_.size());
    return failure;
  }

  bool evaluate_lanes(const double* entries, double* values) override {
    if (objective_.evaluate_lanes == nullptr || spec_.precision != Precision::binary64)
      return false;
    if (reinterpret_cast<std::uintptr_t>(entries) % WC_ALIGNMENT != 0) {
      lane_entries_.assign(entries, entries + entries_.size() * WC_LANES);
      entries = lane_entries_.data();
    }
    return in_target(Activity::evaluating_lanes, [&] {
      return objective_.evaluate_lanes(objective_.data, entries, values, instruction_set_) != 0;
    });
  }

  std::optional<Number> measure_in(wc_arithmetic& arithmetic,
                                   std::span<const double> entries) override {
    if (kind_ == WC_PLAIN) return std::nullopt;
    publish(entries.data());
    Call call(entries_.data());
    Number value = run(objective_, call, &arithmetic, Activity::checking);
    return call.failure ? std::nullopt : std::optional(std::move(value));
  }

  std::optional<Number> evaluate_in(wc_arithmetic& arithmetic,
                                    std::span<const Number> entries) override {
    if (!runs_in_any_arithmetic(description().objective())) return std::nullopt;
    publish(entries);
    Call call(entries_.data());
    Number value = run_in(objective_, call, entries, &arithmetic, &arithmetic, Activity::checking);
    return call.failure ? std::nullopt : std::optional(std::move(value));
  }

  std::optional<std::vector<Number>> algorithm_in(wc_arithmetic& arithmetic,
                                                  std::span<const Number> entries) override {
    if (!definition_.algorithm) return std::nullopt;
    publish(entries);
    Call call(entries_.data());
    run_in(*definition_.algorithm, call, entries, &arithmetic, nullptr, Activity::checking);
    if (call.failure) return std::nullopt;
    return std::move(call.numbers);
  }

  Paths paths_at(std::span<const double> entries) override {
    if (!description().objective().supplied || simulated_) return Paths::same;
    const wc_objective& algorithm = *definition_.algorithm;
    publish(entries.data());
    Call native(entries_.data());
    if (native_single_) {
      run(algorithm, native, nullptr, Activity::checking);
    } else {
      in_target(Activity::checking, [&] { return algorithm.evaluate(algorithm.data, &native); });
    }
    if (native.failure) return Paths::same;
    const std::vector<Number> x(entries.begin(), entries.end());
    const auto generic = [&](wc_arithmetic& arithmetic) { return algorithm_in(arithmetic, x); };
    return compare_paths(native.numbers, generic, spec_.precision, algorithm.ignores_digits != 0);
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = floating_point_.warnings();
    if (simulated_) warnings.push_back(simulation_warning());
    if (supplied_) std::ranges::copy(supplied_->warnings(), std::back_inserter(warnings));
    return warnings;
  }

 private:
  void supply_objectives() {
    if (!definition_.algorithm) return;
    supplied_.emplace(*definition_.algorithm, layout_);
    for (const wc_objective& entry : supplied_->entries()) definition_.add(entry, true);
  }

  /// The target gets a copy, so that the supervisor's stays true if the target writes over it.
  void publish(const double* values) {
    // One loop, since for a small input two calls of memcpy would cost more than the copying.
    double* const copy = entries_.data();
    const std::size_t size = entries_.size();
    for (std::size_t i = 0; i + 1 < size; i += 2) {
      std::array<double, 2> pair;
      std::memcpy(&pair, values + i, sizeof pair);
      std::memcpy(watch_.entries + i, &pair, sizeof pair);
      std::memcpy(copy + i, &pair, sizeof pair);
    }
    watch_.entries[size - 1] = copy[size - 1] = values[size - 1];
  }

  template <class Body>
  auto in_target(Activity activity, const Body& body) -> decltype(body()) {
    watch_.begin(activity);
    floating_point_.enter();
    auto result = body();
    floating_point_.leave();
    watch_.end();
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
    numbers_.assign(entries_.begin(), entries_.end());
    const bool exact = entry.kind == WC_EXACT;
    if (native_single_ && !(exact && measuring != nullptr)) {
      floats_.assign(entries_.begin(), entries_.end());
      return Number::adopt(in_target(activity, [&] {
        return entry.evaluate_single(entry.data, &call, floats_.data(), raw_numbers(numbers_),
                                     measuring);
      }));
    }
    wc_arithmetic* const working = simulated_ ? &*simulated_ : nullptr;
    // A target's own measure is handed the result as it is, and is to take it as exact.
    if (simulated_) {
      simulated_->mark_results(measuring == nullptr ||
                               definition_.description.objective().supplied);
    }
    return run_in(entry, call, numbers_, working,
                  exact && measuring == nullptr ? working : measuring, activity);
  }

  std::string simulation_warning() const {
    std::string words = fmt::format(
        "{} precision is simulated: every operand and result is rounded to it, constants of type "
        "double included, and no library's special code for such a type is run",
        format_of(spec_.precision).name);
    if (objective_.ignores_digits == 0) words += "; numeric_limits::digits stays 53";
    if (simulated_->met_cast()) words += "; what follows a cast is computed in the type cast to";
    if (spec_.precision == Precision::binary32 && !definition_.description.plugin.empty()) {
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

  TargetSpec spec_;
  Watch& watch_;
  FloatingPointState& floating_point_ = floating_point_state();
  Definition definition_;
  Layout layout_;
  AlignedVector<double> entries_;
  AlignedVector<double> lane_entries_;
  AlignedVector<float> floats_;
  std::vector<Number> numbers_;
  std::optional<AlgorithmObjectives> supplied_;
  wc_objective objective_{};
  int kind_ = WC_PLAIN;
  bool native_single_ = false;
  std::optional<RoundedArithmetic> simulated_;
  Call plain_call_{nullptr};  ///< Kept between evaluations, since making one has a cost.
  int instruction_set_ = best_instruction_set();
};

}  // namespace

std::unique_ptr<LoadedTarget> load_abi_target(const TargetSpec& spec, Watch& watch) {
  auto target = std::make_unique<AbiTarget>(spec, watch);
  target->choose_objective();
  return target;
}

Description declarations_of(const TargetSpec& spec, Watch& watch) {
  return AbiTarget(spec, watch).description();
}

}  // namespace worstcase
