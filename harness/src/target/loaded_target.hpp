// Something to evaluate, inside a worker: a plugin's target, a program, or a wrapper of those.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/number.hpp>

#include "model/description.hpp"
#include "model/failure.hpp"
#include "model/watch.hpp"

namespace worstcase {

/// How an algorithm on the built-in type compares with itself on Numbers in the same precision.
enum class Paths {
  same,
  round_differently,    ///< As vectorized sums, promotions and std::complex do.
  may_differ_in_method  ///< They differ, and the code may choose its method by the type's digits.
};

class LoadedTarget {
 public:
  LoadedTarget() = default;
  LoadedTarget(const LoadedTarget&) = delete;
  virtual ~LoadedTarget() = default;

  virtual const Description& description() const = 0;
  virtual const Layout& layout() const = 0;

  /// The objective in the working precision. An exception gives NaN; see `failure`. If `outputs` is
  /// given, it receives what the target records. Throws InputError if the objective turns out to be
  /// one that cannot be measured.
  virtual double evaluate(const double* entries, Arrays* outputs = nullptr) = 0;

  /// The failure that a value of NaN or +Inf from the last evaluation stands for.
  virtual Failure failure(double value) const = 0;

  /// Evaluates a batch in lane order, or returns false if the target cannot.
  virtual bool evaluate_lanes(const double* /*entries*/, double* /*values*/) { return false; }

  /// The objective as verification wants it: an exact quantity wholly in `arithmetic`, and of a
  /// rounding error only the measuring. Nothing if the objective is plain or throws.
  virtual std::optional<Number> measure_in(wc_arithmetic& /*arithmetic*/,
                                           std::span<const double> /*entries*/) {
    return std::nullopt;
  }

  /// The objective with algorithm and measure both in `arithmetic`. Nothing if it cannot run so,
  /// or throws.
  virtual std::optional<Number> evaluate_in(wc_arithmetic& /*arithmetic*/,
                                            std::span<const Number> /*entries*/) {
    return std::nullopt;
  }

  /// The result, by columns, of the target's bare algorithm in `arithmetic`. It is empty if the
  /// input is rejected. Nothing if the target has no such algorithm, or throws.
  virtual std::optional<std::vector<Number>> algorithm_in(wc_arithmetic& /*arithmetic*/,
                                                          std::span<const Number> /*entries*/) {
    return std::nullopt;
  }

  /// At one input. Only a bare algorithm, which is its own reference, can have two paths.
  virtual Paths paths_at(std::span<const double> /*entries*/) { return Paths::same; }

  /// What the report should say of the target's conduct so far.
  virtual std::vector<std::string> warnings() const = 0;
};

/// Throws InputError for a bad name, parameter, precision or plugin.
std::unique_ptr<LoadedTarget> load_target(const TargetSpec& spec, Watch& watch);

}  // namespace worstcase
