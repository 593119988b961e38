// A ray from an input, along which noise is sampled.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <worstcase/numerics/noise.hpp>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

class Line {
 public:
  /// A random direction that moves each variable of x in proportion to its magnitude, so that small
  /// entries are not swamped. It points away from limits that are near, and leaves integers alone.
  Line(const Layout& layout, std::vector<double> x, std::uint64_t seed);
  /// A given direction, in variables.
  Line(const Layout& layout, std::vector<double> x, std::vector<double> direction);

  bool moves() const;

  /// The entries at x + t direction, unless they break a limit or the structure.
  std::optional<std::vector<double>> entries_at(double t) const;

  /// Steps that suit the direction and the working precision.
  NoiseSampling sampling(int points) const;

 private:
  const Layout& layout_;
  std::vector<double> x_;
  std::vector<double> direction_;
  double unit_ = 1;  ///< The t at which x has changed by about its own size.
};

/// The noise of several numbers taken together: the 2-norm of their levels, relative to the 2-norm
/// of their values. The difference table is the noisiest one's.
NoiseEstimate combined(const std::vector<NoiseEstimate>& entries);

}  // namespace worstcase
