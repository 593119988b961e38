// The objectives that the harness supplies for a bare generic algorithm.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include <worstcase/plugin.h>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

/// The precision to try first: enough for sums of products of these entries.
int reference_bits(std::span<const double> entries);

/// Measures an algorithm against itself in MPFR. The entries point into this object.
class AlgorithmObjectives {
 public:
  AlgorithmObjectives(const wc_objective& algorithm, const Layout& layout);
  AlgorithmObjectives(const AlgorithmObjectives&) = delete;

  /// forward-error, instability and absolute-error.
  std::array<wc_objective, 3> entries();

  /// Why some inputs so far could not be measured, or only in part.
  std::vector<std::string> warnings() const;

 private:
  wc_objective algorithm_;
  const Layout& layout_;
  bool rounded_after_cast_ = false;
  bool unsettled_ = false;

  enum class Measure { relative, instability, absolute };
  template <Measure measure>
  wc_objective entry(const char* name, const char* description);
  class Run;
};

}  // namespace worstcase
