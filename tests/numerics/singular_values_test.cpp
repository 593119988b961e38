#include <worstcase/numerics/singular_values.hpp>

#include <gtest/gtest.h>
#include <lapacke.h>

#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

TEST(SingularRange, AgreesWithLapackOnDenseSparseAndScaledMatrices) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int cols = 1 + random.below(9);
    Array A = Array::zeros(cols + random.below(4), cols);
    const double scale = std::ldexp(1.0, random.below(1800) - 900);
    for (double& entry : A.data) {
      entry = scale * (trial % 2 == 0 ? random.uniform(-1, 1) : random.below(3) - 1);
    }
    const SingularRange range = singular_range(A);
    std::vector<double> sigma(cols);
    ASSERT_EQ(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', A.rows, cols, A.data.data(), A.rows,
                             sigma.data(), nullptr, 1, nullptr, 1),
              0);
    EXPECT_NEAR(range.largest, sigma.front(), 1e-14 * sigma.front());
    EXPECT_NEAR(range.smallest, sigma.back(), 1e-14 * sigma.front());
  }
}

}  // namespace
}  // namespace worstcase
