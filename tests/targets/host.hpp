// Just enough of a host to call the built-in targets through the C ABI, without the harness.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase::testing {

using Entries = std::vector<double>;
using Settings = std::map<std::string, std::string>;

inline Entries gaussian(Random& random, int count) {
  Entries x(count);
  random.normals(x.data(), count);
  return x;
}

/// Those that this machine has.
inline std::vector<int> instruction_sets() {
  std::vector<int> sets{WC_PORTABLE};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) sets.push_back(WC_AVX2);
  if (__builtin_cpu_supports("avx512f")) sets.push_back(WC_AVX512);
#endif
  return sets;
}

/// What one evaluation gave. The result of an algorithm alone is the output "result".
struct Outcome : wc_call {
  double value = 0;
  std::map<std::string, Entries> outputs;

  explicit Outcome(const Entries& x) : wc_call{sizeof(wc_call), x.data()} {
    record = [](wc_call* call, const char* name, int, int rows, int cols, int, const double* data) {
      static_cast<Outcome*>(call)->outputs[name].assign(data, data + std::ptrdiff_t{rows} * cols);
    };
    fail = [](wc_call*, int, const char* message) { ADD_FAILURE() << message; };
    result = [](wc_call* call, int, int rows, int cols, const wc_number* data) {
      for (int k = 0; k < rows * cols; ++k) {
        static_cast<Outcome*>(call)->outputs["result"].push_back(
            Number::adopt(data[k]).approximation());
      }
    };
  }

  double operator[](const std::string& name) const { return outputs.at(name).at(0); }
};

/// A target with its parameters set. The setting "objective" picks one; the first by default.
class Defined : wc_host {
 public:
  explicit Defined(const std::string& name, Settings settings = {}, double u = 0x1p-53)
      : wc_host{sizeof(wc_host), u}, settings_(std::move(settings)) {
    serve_parameters();
    serve_declarations();
    chosen_objective = setting(this, "objective");
    const wc_plugin& plugin = *worstcase_plugin();
    for (unsigned k = 0; k < plugin.target_count; ++k) {
      if (plugin.targets[k].name == name) plugin.targets[k].define(this);
    }
    if (chosen.size == 0) throw std::invalid_argument("no such target or objective: " + name);
  }
  Defined(const Defined&) = delete;
  ~Defined() { release_(data_); }

  Outcome operator()(const Entries& x) const {
    Outcome outcome(x);
    outcome.value = chosen.evaluate(chosen.data, &outcome);
    return outcome;
  }

  Outcome in(const Entries& x, Arithmetic* working, Arithmetic* measuring) const {
    std::vector<wc_number> numbers;
    for (const double entry : x) numbers.push_back({entry, nullptr});
    Outcome outcome(x);
    const wc_number value =
        chosen.evaluate_in(chosen.data, &outcome, numbers.data(), working, measuring);
    outcome.value = Number::adopt(value).approximation();
    return outcome;
  }

  wc_objective chosen{};
  std::vector<wc_input> inputs;
  int entry_count = 0;

 private:
  static Defined& self(wc_host* host) { return *static_cast<Defined*>(host); }

  static const char* setting(wc_host* host, const char* name) {
    const auto found = self(host).settings_.find(name);
    return found == self(host).settings_.end() ? nullptr : found->second.c_str();
  }

  void serve_parameters() {
    integer_parameter = [](wc_host* host, const char* name, int64_t fallback, int64_t, int64_t) {
      return setting(host, name) ? std::stol(setting(host, name)) : fallback;
    };
    real_parameter = [](wc_host* host, const char* name, double fallback, double, double) {
      return setting(host, name) ? std::stod(setting(host, name)) : fallback;
    };
    text_parameter = [](wc_host* host, const char* name, const char* fallback, const char* const*) {
      return setting(host, name) ? setting(host, name) : fallback;
    };
  }

  void serve_declarations() {
    describe = [](wc_host*, const char*) {};
    input = [](wc_host* host, const wc_input* declared) {
      self(host).inputs.push_back(*declared);
      self(host).entry_count +=
          declared->rows * declared->cols * ((declared->flags & WC_COMPLEX) != 0 ? 2 : 1);
    };
    objective = [](wc_host* host, const wc_objective* declared) {
      const char* wanted = setting(host, "objective");
      if (wanted ? std::string(wanted) == declared->name : self(host).chosen.size == 0) {
        self(host).chosen = *declared;
      }
    };
    fail = [](wc_host*, const char* message) { ADD_FAILURE() << message; };
    on_release = [](wc_host* host, void (*release)(void*), void* data) {
      self(host).release_ = release;
      self(host).data_ = data;
    };
  }

  Settings settings_;
  void (*release_)(void*) = nullptr;
  void* data_ = nullptr;
};

}  // namespace worstcase::testing
