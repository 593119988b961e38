// A target inside a worker. Every call into a plugin passes through here.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/harness/description.hpp>
#include <worstcase/harness/watch.hpp>
#include <worstcase/number.hpp>

namespace worstcase {

/// Something that went wrong in an evaluation.
struct Failure {
  FindingKind kind = FindingKind::exception;
  std::string message;
  std::vector<double> entries;
  bool breach = false;  ///< The target broke the rules of talking to us, as it may for any input.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, message, entries, breach);
  }
};

/// Failures are alike if this is the same: the kind, and the message without its numbers.
std::string likeness(FindingKind kind, const std::string& message);

/// How an algorithm on the built-in type compares with itself on Numbers in the same precision.
enum class Paths {
  same,
  round_differently,    ///< As vectorized sums, promotions and std::complex do.
  may_differ_in_method  ///< They differ, and the code may choose its method by the type's digits.
};

class LoadedTarget {
 public:
  /// Throws InputError for a bad name, parameter, precision or plugin.
  LoadedTarget(const TargetSpec& spec, Watch& watch);
  LoadedTarget(const LoadedTarget&) = delete;
  ~LoadedTarget();

  const Description& description() const;
  const Layout& layout() const;

  /// The objective in the working precision. An exception gives NaN; see `failure`. If `outputs` is
  /// given, it receives what the target records. Throws InputError if the objective turns out to be
  /// one that cannot be measured.
  double evaluate(const double* entries, Arrays* outputs = nullptr);

  /// The failure that a value of NaN or +Inf from the last evaluation stands for.
  Failure failure(double value) const;

  /// Evaluates a batch in lane order, or returns false if the target cannot.
  bool evaluate_lanes(const double* entries, double* values);

  /// The objective as verification wants it: an exact quantity wholly in `arithmetic`, and of a
  /// rounding error only the measuring. Nothing if the objective is plain or throws.
  std::optional<Number> measure_in(wc_arithmetic& arithmetic, std::span<const double> entries);

  /// The objective with algorithm and measure both in `arithmetic`. Nothing if it cannot run so,
  /// or throws.
  std::optional<Number> evaluate_in(wc_arithmetic& arithmetic, std::span<const Number> entries);

  /// The result, by columns, of the target's bare algorithm in `arithmetic`. It is empty if the
  /// input is rejected. Nothing if the target has no such algorithm, or throws.
  std::optional<std::vector<Number>> algorithm_in(wc_arithmetic& arithmetic,
                                                  std::span<const Number> entries);

  /// At one input. Only a bare algorithm, which is its own reference, can have two paths.
  Paths paths_at(std::span<const double> entries);

  /// What the report should say of the target's conduct so far.
  std::vector<std::string> warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace worstcase
