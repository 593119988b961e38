// The growth factor of Gaussian elimination (Higham, 1993, section 1).
#include <algorithm>

#include <worstcase/detail/elimination.hpp>
#include <worstcase/lanes.hpp>

namespace worstcase {

WORSTCASE_TARGET(target, "ge-growth") {
  target.describe("Element growth in Gaussian elimination");
  const int n = target.parameter("n", 4, 1, 1000);
  const auto pivoting = target.choice<Pivoting>("pivot", {{"partial", Pivoting::partial},
                                                          {"none", Pivoting::none},
                                                          {"rook", Pivoting::rook},
                                                          {"complete", Pivoting::complete}});
  const auto a = target.matrix("A", n, n);
  const auto growth = [=]<class T>(const BasicPoint<T>& point) {
    return detail::growth_factor(detail::View<T>(point[a].data(), n, n), pivoting);
  };
  target.generic_objective("growth", growth)
      .describe("The largest entry of A and its Schur complements over the largest of A")
      .tolerance(std::max(1e-9, 4 * n * target.unit_roundoff()))
      .lanes();
}

}  // namespace worstcase
