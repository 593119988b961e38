// Objectives that any target has, because they are made of evaluations of its own objectives.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/harness/loaded_target.hpp>

namespace worstcase {

/// It loads the target for itself. The functions are those of LoadedTarget, which hands them on.
class DerivedObjective {
 public:
  virtual ~DerivedObjective() = default;

  virtual ObjectiveInfo info() const = 0;
  virtual double evaluate(const double* entries, Arrays* outputs) = 0;
  virtual Failure failure(double value) const = 0;
  virtual std::optional<Number> measure_in(wc_arithmetic& /*arithmetic*/,
                                           std::span<const double> /*entries*/) {
    return std::nullopt;
  }
  virtual Paths paths_at(std::span<const double> /*entries*/) { return Paths::same; }
  virtual std::vector<std::string> warnings() const = 0;
};

}  // namespace worstcase
