// A map of a target's values over a fixed sequence of inputs, small enough for a run's record. It
// stands in for an old build that is not at hand.
#pragma once

#include <cstdint>
#include <vector>

#include <worstcase/reports/records.hpp>

#include "suite/vicinity.hpp"

namespace worstcase {

/// The level that sound inputs keep to, in the objective's own unit: the top of the lowest cluster
/// that holds a tenth of the values. It is 0 if there is none, and at most a few ulps.
double ordinary_level(std::span<const double> values);

class Survey {
 public:
  /// Empty if the record is damaged, or was made over other inputs.
  explicit Survey(const Layout& layout, const SurveyRecord& record = {});

  std::size_t size() const { return levels_.size(); }
  double ordinary() const { return ordinary_; }
  std::vector<double> input(std::size_t index) const;
  /// What the target did not exceed at and around that input; +Inf if that is not known.
  double ceiling(std::size_t index) const;

  /// Hands `visit` the index and the value of each input whose ceiling is known, until it returns
  /// true. Returns whether it did.
  bool find(Vicinity& target, const std::function<bool(std::size_t, double)>& visit) const;

  /// Measures further inputs, up to `size` in all or until the time on `now()` is `deadline`.
  void extend(Vicinity& target, std::size_t size, double deadline);
  void measure_again(Vicinity& target, std::size_t index);

  SurveyRecord record() const;

 private:
  std::string fingerprint() const;
  std::vector<double> measure(Vicinity& target, std::size_t first, std::size_t count) const;
  int level_of(double ceiling) const;
  double unit() const;

  const Layout* layout_;
  double ordinary_ = 0;
  std::vector<int> levels_;  ///< Decades above the ordinary, rounded up.
};

}  // namespace worstcase
