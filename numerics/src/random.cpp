#include <worstcase/numerics/random.hpp>

#include <cmath>

namespace worstcase {
namespace {

std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/// Layers of equal area under exp(-x^2 / 2), widest first. What comes from libm is rounded to
/// single precision, so that its last bits, which vary with the CPU, do not reach the stream.
struct Ziggurat {
  static constexpr int count = 256;
  static constexpr double tail = 3.6541528853610088;
  static constexpr double area = 4.92867323399e-3;

  Ziggurat() {
    double x = tail;
    width[0] = static_cast<float>(area / std::exp(-x * x / 2));
    for (int i = 1; i < count; ++i) {
      const double y = std::exp(-x * x / 2);
      width[i] = static_cast<float>(x);
      height[i] = static_cast<float>(y);
      if (i + 1 < count) x = std::sqrt(-2 * std::log(area / x + y));
    }
    height[count] = 1;
  }

  std::array<double, count + 1> width{};
  std::array<double, count + 1> height{};
};

const Ziggurat& ziggurat() {
  static const Ziggurat layers;
  return layers;
}

__attribute__((always_inline)) inline double draw_tail(Random& random) {
  for (;;) {
    const double x = static_cast<float>(-std::log(1 - random.uniform()) / Ziggurat::tail);
    if (-2 * std::log(1 - random.uniform()) > x * x) return Ziggurat::tail + x;
  }
}

__attribute__((always_inline)) inline double draw_normal(Random& random, const Ziggurat& layers) {
  for (;;) {
    const std::uint64_t bits = random.bits();
    const std::size_t layer = bits % Ziggurat::count;
    const auto signed_bits = static_cast<std::int64_t>(bits) >> 10;
    const double x = static_cast<double>(signed_bits) * 0x1p-53 * layers.width[layer];
    if (std::abs(x) < layers.width[layer + 1]) [[likely]] {
      return x;
    }
    if (layer == 0) return std::copysign(draw_tail(random), x);
    const double y = random.uniform(layers.height[layer], layers.height[layer + 1]);
    if (y < std::exp(-x * x / 2)) return x;
  }
}

}  // namespace

std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t state = split_mix(seed) ^ index;
  return split_mix(state);
}

Random::Random(std::uint64_t seed) {
  for (std::uint64_t& word : state_) word = split_mix(seed);
}

double Random::normal() {
  return draw_normal(*this, ziggurat());
}

void Random::normals(double* to, int count) {
  const Ziggurat& layers = ziggurat();
  // A copy can stay in registers.
  Random local = *this;
  for (int i = 0; i < count; ++i) to[i] = draw_normal(local, layers);
  *this = local;
}

}  // namespace worstcase
