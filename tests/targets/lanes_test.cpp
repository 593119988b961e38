// A user's own objectives in lanes.
#include <span>

#include <worstcase/lanes.hpp>
#include <worstcase/objectives.hpp>

#include "targets/host.hpp"

namespace worstcase::testing {
namespace {

WORSTCASE_TARGET(target, "lanes-under-test") {
  const auto x = target.vector("x", 2);
  const auto operations = [=]<class T>(const BasicPoint<T>& point) {
    using std::abs, std::copysign, std::fma, std::sqrt;
    const Vector<T> v = point[x];
    if (all(v(0) == 99)) throw std::runtime_error("every candidate is 99");
    T a = v(0);
    T b = v(1);
    swap_if(a >= b || !(a <= 0.5), a, b);
    return copysign(sqrt(abs(a)), -b) + fma(a, b, -(a * b)) + minimum(a, b) / larger(b, T(2)) +
           smallest_singular_value(v);
  };
  target.generic_objective("operations", operations).lanes();
  // An input may be declared after the objective that has lanes.
  target.scalar("unused");
}

TEST(Lanes, EveryOperationAndAScalarMeasureGiveTheBitsOfDouble) {
  const Defined target("lanes-under-test");
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    // The host promises no alignment beyond that of a double.
    const Entries storage = gaussian(random, 3 * WC_LANES + 3);
    const std::span batch(&storage[trial % 4], std::size_t{3} * WC_LANES);
    for (const int set : instruction_sets()) {
      Entries values(WC_LANES);
      ASSERT_EQ(target.chosen.evaluate_lanes(target.chosen.data, batch.data(), values.data(), set),
                1);
      for (int k = 0; k < WC_LANES; ++k) {
        ASSERT_EQ(values[k], target({batch[k], batch[WC_LANES + k], 0}).value);
      }
    }
  }
}

TEST(Lanes, AnExceptionHasTheCandidatesEvaluatedOneByOne) {
  const Defined target("lanes-under-test");
  const Entries batch(std::size_t{3} * WC_LANES, 99);
  Entries values(WC_LANES);
  for (const int set : instruction_sets()) {
    EXPECT_EQ(target.chosen.evaluate_lanes(target.chosen.data, batch.data(), values.data(), set),
              0);
  }
}

}  // namespace
}  // namespace worstcase::testing
