// Declares targets: a routine, its inputs, and objectives that say how badly it did.
#pragma once

#include <Eigen/Dense>
#include <deque>
#include <initializer_list>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/detail/objective.hpp>
#include <worstcase/detail/point.hpp>

namespace worstcase {

/// What an objective returns for an input that is not a fair one.
inline constexpr double rejected = -std::numeric_limits<double>::infinity();

/// What the body of WORSTCASE_TARGET declares itself to. Throwing from the body refuses the
/// parameters, with the exception's message.
class Target {
 public:
  explicit Target(wc_host* host) : host_(host) {}

  void describe(const std::string& description) { host_->describe(host_, description.c_str()); }

  /// The unit roundoff u of the working precision.
  double unit_roundoff() const { return host_->unit_roundoff; }

  /// Whether the user asked for this objective by name: for a target whose inputs depend on that.
  bool is_chosen(const std::string& objective) const {
    return host_->chosen_objective != nullptr && objective == host_->chosen_objective;
  }

  /// The value of `--set name=...`, or `fallback`. A value outside [lo, hi] is refused.
  int parameter(const std::string& name, int fallback, int lo = std::numeric_limits<int>::min(),
                int hi = std::numeric_limits<int>::max()) {
    return static_cast<int>(host_->integer_parameter(host_, name.c_str(), fallback, lo, hi));
  }
  double parameter(const std::string& name, double fallback, double lo = -HUGE_VAL,
                   double hi = HUGE_VAL) {
    return host_->real_parameter(host_, name.c_str(), fallback, lo, hi);
  }
  std::string parameter(const std::string& name, const char* fallback) {
    return host_->text_parameter(host_, name.c_str(), fallback, nullptr);
  }
  std::string parameter(const std::string& name, const std::string& fallback) {
    return parameter(name, fallback.c_str());
  }
  bool parameter(const std::string& name, bool fallback) {
    if (fallback) return choice<bool>(name, {{"true", true}, {"false", false}});
    return choice<bool>(name, {{"false", false}, {"true", true}});
  }

  /// A parameter with a fixed set of names, each standing for a value. The first is the default.
  template <class Value>
  Value choice(const std::string& name,
               std::initializer_list<std::pair<const char*, Value>> choices) {
    std::vector<const char*> names;
    for (const auto& choice : choices) names.push_back(choice.first);
    names.push_back(nullptr);
    const std::string chosen = host_->text_parameter(host_, name.c_str(), names[0], names.data());
    for (const auto& choice : choices) {
      if (chosen == choice.first) return choice.second;
    }
    throw std::invalid_argument("parameter " + name + " has no choices");
  }

  MatrixInput matrix(std::string name, int rows, int cols) {
    return input<WC_MATRIX, false>(std::move(name), rows, cols);
  }
  VectorInput vector(std::string name, int n) {
    return input<WC_VECTOR, false>(std::move(name), n, 1);
  }
  ScalarInput scalar(std::string name) { return input<WC_SCALAR, false>(std::move(name), 1, 1); }
  ComplexMatrixInput complex_matrix(std::string name, int rows, int cols) {
    return input<WC_MATRIX, true>(std::move(name), rows, cols);
  }
  ComplexVectorInput complex_vector(std::string name, int n) {
    return input<WC_VECTOR, true>(std::move(name), n, 1);
  }
  ComplexScalarInput complex_scalar(std::string name) {
    return input<WC_SCALAR, true>(std::move(name), 1, 1);
  }

  /// An objective in double: `function(const Point&)` returns a double, larger being worse. The
  /// first objective is the default.
  template <class Function>
  Objective<Function> objective(std::string name, Function function) {
    wc_objective entry{};
    entry.evaluate = [](void* data, wc_call* call) {
      return detail::guarded(call, [&]() -> double {
        return (*static_cast<Function*>(data))(Point(call->entries, call));
      });
    };
    return add(std::move(name), entry, std::move(function));
  }

  // These three are defined and documented in <worstcase/generic.hpp>.
  template <class Function>
  auto generic_objective(std::string name, Function function);
  template <class Algorithm, class Measure>
  auto measured_objective(std::string name, Algorithm algorithm, Measure measure);
  template <class Algorithm>
  auto algorithm(Algorithm algorithm);

  /// Runs a target's body, and hands its declarations to the host. For WORSTCASE_TARGET.
  static void define(wc_host* host, void (*body)(Target&)) {
    // Objectives may refer to the target, so it lives until the host releases it.
    auto* target = new Target(host);
    const auto release = [](void* data) { delete static_cast<Target*>(data); };
    host->on_release(host, release, target);
    try {
      body(*target);
      target->declare();
    } catch (const std::exception& error) {
      host->fail(host, error.what());
    } catch (...) {
      host->fail(host, "the target threw an exception that is no std::exception");
    }
  }

 private:
  template <int InputRank, bool IsComplex>
  Input<InputRank, IsComplex> input(std::string name, int rows, int cols) {
    // The host checks these too, but the body may be about to allocate by them.
    constexpr long long most_entries = 1 << 21;
    if (rows < 1 || cols < 1 || static_cast<long long>(rows) * cols > most_entries) {
      throw std::invalid_argument("input " + name + " would be " + std::to_string(rows) + " by " +
                                  std::to_string(cols) + ", but an input has from 1 to " +
                                  std::to_string(most_entries) + " entries");
    }
    wc_input input{};
    input.size = sizeof(wc_input);
    input.flags = IsComplex ? WC_COMPLEX : 0;
    input.rank = InputRank;
    input.rows = rows;
    input.cols = cols;
    inputs_.push_back({input, std::move(name), {}, {}});
    const std::size_t size = static_cast<std::size_t>(rows) * cols * (IsComplex ? 2 : 1);
    return {inputs_.back(), std::exchange(entry_count_, entry_count_ + size)};
  }

  template <class Function>
  Objective<Function> add(std::string name, wc_objective entry, Function function) {
    auto owner = std::make_shared<Function>(std::move(function));
    entry.size = sizeof(wc_objective);
    entry.data = owner.get();
    objectives_.push_back({entry, std::move(name), {}, std::move(owner)});
    return Objective<Function>(objectives_.back());
  }

  void declare() {
    for (auto& [input, name, start_name, start] : inputs_) {
      input.name = name.c_str();
      input.start_name = start_name.empty() ? nullptr : start_name.c_str();
      input.start = start.empty() ? nullptr : start.data();
      host_->input(host_, &input);
    }
    for (auto& [objective, name, description, function] : objectives_) {
      objective.name = name.c_str();
      objective.description = description.c_str();
      host_->objective(host_, &objective);
    }
  }

  wc_host* host_;
  std::deque<detail::InputDeclaration> inputs_;
  std::deque<detail::ObjectiveDeclaration> objectives_;
  std::size_t entry_count_ = 0;
};

namespace detail {

// Hidden, so that each plugin and each program has a list of its own.
__attribute__((visibility("hidden"))) inline std::vector<wc_target>& declared_targets() {
  static std::vector<wc_target> targets;
  return targets;
}

__attribute__((visibility("hidden"))) inline const wc_plugin* declared_plugin() {
  static wc_plugin plugin;
  const std::vector<wc_target>& targets = declared_targets();
  plugin = {WC_ABI_VERSION, static_cast<uint32_t>(targets.size()), targets.data(), __VERSION__};
  return &plugin;
}

}  // namespace detail
}  // namespace worstcase

extern "C" __attribute__((used)) inline const wc_plugin* worstcase_plugin() {
  return worstcase::detail::declared_plugin();
}

#define WORSTCASE_JOIN_(a, b) a##b
#define WORSTCASE_JOIN(a, b) WORSTCASE_JOIN_(a, b)
#define WORSTCASE_TARGET_(target, name, body)                                       \
  static void body(::worstcase::Target& target);                                    \
  [[maybe_unused]] static const bool WORSTCASE_JOIN(body, _declared) =              \
      (::worstcase::detail::declared_targets().push_back(                           \
           {name, [](wc_host* host) { ::worstcase::Target::define(host, body); }}), \
       true);                                                                       \
  static void body(::worstcase::Target& target)

/// Declares a target. The body that follows runs with the parameters known, once in each worker.
#define WORSTCASE_TARGET(target, name) \
  WORSTCASE_TARGET_(target, name, WORSTCASE_JOIN(worstcase_target_, __COUNTER__))
