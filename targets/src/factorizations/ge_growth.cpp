// The growth factor of Gaussian elimination (Higham, 1993, section 1).
#include <worstcase/lanes.hpp>

#include "catalogue.hpp"

namespace worstcase {

WORSTCASE_TARGET(target, "ge-growth") {
  target.describe("Element growth in Gaussian elimination");
  const int n = target.parameter("n", 4, 1, 1000);
  const auto pivoting = target.choice<Pivoting>("pivot", {{"partial", Pivoting::partial},
                                                          {"none", Pivoting::none},
                                                          {"rook", Pivoting::rook},
                                                          {"complete", Pivoting::complete}});
  const auto a = target.matrix("A", n, n);
  const auto growth = [=](const auto& point) { return growth_factor(point[a], pivoting); };
  target.generic_objective("growth", growth)
      .describe("The largest entry of A and its Schur complements over the largest of A")
      .tolerance(growth_tolerance(target, n))
      .lanes();
}

}  // namespace worstcase
