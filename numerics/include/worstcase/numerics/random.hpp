// Random streams that are the same with every compiler and standard library.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace worstcase {

/// Derives the seed of an independent stream from a seed and an index.
std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t index);

/// Blackman and Vigna's xoshiro256++, seeded through SplitMix64.
class Random {
 public:
  explicit Random(std::uint64_t seed);

  std::uint64_t bits() {
    const std::uint64_t result = std::rotl(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  /// Uniform on [0, 1), or between two bounds.
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double lo, double hi) {
    const double t = uniform();
    return (1 - t) * lo + t * hi;
  }
  /// Uniform on 0, ..., count - 1.
  int below(int count) {
    return static_cast<int>(((bits() >> 32) * static_cast<std::uint64_t>(count)) >> 32);
  }
  bool chance(double probability) { return uniform() < probability; }
  double sign() { return (bits() >> 63) != 0 ? -1.0 : 1.0; }
  /// Standard normal, by Marsaglia and Tsang's ziggurat.
  double normal();
  /// Fills `count` places with what as many calls of `normal` would return.
  void normals(double* to, int count);

 private:
  std::array<std::uint64_t, 4> state_;
};

}  // namespace worstcase
