// Evaluates chosen inputs, one at a time, in isolation.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "isolation/worker.hpp"

namespace worstcase {

/// Loads the target in a worker. Throws InputError for a bad name, parameter or plugin.
Description describe(const TargetSpec& spec, const Limits& limits = {});

/// The names and descriptions of the linked targets and of those in the plugins.
std::vector<std::pair<std::string, std::string>> list_targets(
    const std::vector<std::string>& plugins);

struct Evaluation {
  double value = NAN;  ///< no_value if the input was rejected; NaN if there is none.
  Arrays outputs;
  std::optional<Failure> failure;
  std::vector<std::string> warnings;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(value, outputs, failure, warnings);
  }
};

/// Keeps one worker for as long as it survives. A call costs a round trip of some microseconds;
/// for many more evaluations than that suits, run the whole loop through run_isolated.
class Prober {
 public:
  Prober(const TargetSpec& spec, const Limits& limits);

  Evaluation evaluate(std::span<const double> entries, bool with_outputs = false);

  /// The values at several inputs for one round trip, with NaN for a failure; nothing if the worker
  /// was lost.
  std::optional<std::vector<double>> values_at(std::span<const std::vector<double>> points);

  /// The code that the target has loaded, up to and in the evaluations of this worker.
  Code code();

  /// Has the next evaluation run in a fresh worker.
  void refresh() { worker_.kill(); }
  void set_timeout(double seconds) { worker_.set_timeout(seconds); }
  std::int64_t count() const { return count_; }
  /// The end of what the target has printed.
  const std::string& output() const { return worker_.output(); }

 private:
  Worker worker_;
  std::int64_t count_ = 0;
};

/// Whether two values are the same bits. All NaNs are the same.
bool same_bits(double a, double b);

}  // namespace worstcase
