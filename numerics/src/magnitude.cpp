#include <worstcase/numerics/magnitude.hpp>

#include <algorithm>
#include <cmath>

namespace worstcase {

double largest_magnitude(std::span<const double> x) {
  // Two chains of comparisons, which the CPU can overlap.
  double even = 0;
  double odd = x.size() % 2 == 1 ? std::abs(x.back()) : 0;
  for (std::size_t i = 1; i < x.size(); i += 2) {
    even = std::max(even, std::abs(x[i - 1]));
    odd = std::max(odd, std::abs(x[i]));
  }
  return std::max(even, odd);
}

}  // namespace worstcase
