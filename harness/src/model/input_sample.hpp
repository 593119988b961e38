// A sample of the inputs at which a search saw high values, for comparing with other code.
#pragma once

#include <cereal/types/map.hpp>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace worstcase {

struct SampledInput {
  double value = 0;  ///< +Inf for a failure.
  std::vector<double> entries;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(value, entries);
  }
};

/// Each decade of values has room of its own, and inputs that share their leading bits count as
/// one, so the region that a search dwells on crowds out no other. Which inputs stay is decided by
/// a hash of those bits, and so does not depend on how samples are merged.
class InputSample {
 public:
  /// `value` is positive, or NaN for a failure.
  void add(std::span<const double> entries, double value);
  void add(const InputSample& other);

  /// The highest values first.
  std::vector<SampledInput> inputs() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(decades_);
  }

 private:
  std::map<int, std::map<std::uint64_t, SampledInput>> decades_;
};

}  // namespace worstcase
