#include <gtest/gtest.h>

#include <cmath>

#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/numerics/random.hpp>

#include "optimizers/problem.hpp"
#include "polish/piece.hpp"
#include "polish/scans.hpp"

namespace worstcase::polish {
namespace {

using Generic = std::function<Number(std::span<const Number>)>;

class GenericProblem : public testing::Problem {
 public:
  GenericProblem(const Shape& shape, const Generic& function)
      : Problem({shape},
                [function](std::span<const double> x) {
                  return function(std::vector<Number>(x.begin(), x.end())).approximation();
                }),
        function_(function) {}

  std::optional<Number> value_in(wc_arithmetic& arithmetic, std::span<const Number> x) override {
    ++calls;
    const ArithmeticScope scope(&arithmetic);
    return function_(x);
  }

  Tape tape_at(std::span<const double> x) {
    Meter meter;
    Evaluator evaluator(layout, *this, meter, 1);
    return record(evaluator, x, 1000).value();
  }

 private:
  Generic function_;
};

Episode polish_episode(std::int64_t budget) {
  return {.chain = {"branch-polish"}, .origin = "random", .seed = 1, .budget = budget};
}

TEST(Piece, HasTheDerivativesThatDifferencesGiveForEveryOperation) {
  for (int operation = WC_ADD; operation < detail::operation_count; ++operation) {
    // The recorder resolves these, and acosh is not defined here.
    const std::array others{WC_MIN, WC_MAX, WC_FMIN, WC_FMAX, WC_FMA, WC_ACOSH};
    if (std::ranges::count(others, operation) > 0) continue;
    const std::vector<double> x{0.6, 0.7};
    Tape tape(x);
    const int product = tape.apply(WC_MULTIPLY, 0, 1);
    const int y =
        tape.apply(operation, product, detail::row_of(operation).operands == 2 ? 1 : product);
    Piece piece(tape, {&y, 1});
    const auto f = [&](double da, double db) {
      double value = 0;
      piece.evaluate(std::vector{x[0] + da, x[1] + db}, {&value, 1});
      return value;
    };
    const double h = 1e-4;
    const double by_a = (f(h, 0) - f(-h, 0)) / (2 * h);
    const double by_b = (f(0, h) - f(0, -h)) / (2 * h);
    const double by_ab = (f(h, h) - f(h, -h) - f(-h, h) + f(-h, -h)) / (4 * h * h);
    const double by_bb = (f(0, h) - 2 * f(0, 0) + f(0, -h)) / (h * h);
    f(0, 0);
    piece.differentiate();
    std::vector<double> g(2);
    std::vector<double> H(4);
    piece.pull(std::vector{1.0}, g);
    piece.curvature(std::vector{2.0}, std::vector{3.0}, H.data(), 2);
    EXPECT_NEAR(g[0], by_a, 1e-6) << operation;
    EXPECT_NEAR(g[1], by_b, 1e-6) << operation;
    EXPECT_NEAR(H[1], 2 * by_ab + 3 * by_a * by_b, 1e-5) << operation;
    EXPECT_NEAR(H[3], 2 * by_bb + 3 * by_b * by_b, 1e-5) << operation;
  }
}

TEST(Scans, BindEveryLoserToTheWinnerAlone) {
  for (const bool largest : {true, false}) {
    GenericProblem problem({5}, [=](std::span<const Number> x) {
      std::size_t best = 0;
      for (std::size_t i = 1; i < x.size(); ++i) {
        if (largest ? x[i] > x[best] : x[i] < x[best]) best = i;
      }
      return largest ? -x[best] : x[best];
    });
    const double sign = largest ? 1 : -1;
    const Tape tape = problem.tape_at(std::vector{2 * sign, sign, 3 * sign, 5 * sign, 4 * sign});
    const std::vector<Inequality> inequalities = winners_only(tape);
    EXPECT_EQ(inequalities.size(), 4U);
    for (const Inequality& one : inequalities) EXPECT_EQ(largest ? one.larger : one.smaller, 3);
  }
}

TEST(Scans, LeaveFreeAMaximumThatIsBeingMaximized) {
  GenericProblem problem({3},
                         [](std::span<const Number> x) { return fmax(fmax(x[0], x[1]), x[2]); });
  const Tape tape = problem.tape_at(std::vector{1.0, 3.0, 2.0});
  EXPECT_TRUE(winners_only(tape).empty());
  EXPECT_EQ(every_comparison(tape).size(), 2U);
}

TEST(BranchPolish, ReachesTheEdgeOfACliffAndCountsEveryCall) {
  // The sum of x on the unit ball has the supremum sqrt(10), next to where the function drops.
  GenericProblem problem({.rows = 10, .lo = -0.4, .hi = 0.4}, [](std::span<const Number> x) {
    Number sum = 0;
    Number squares = 0;
    for (const Number& entry : x) {
      sum += entry;
      squares += entry * entry;
    }
    return squares < 1 ? sum : -squares;
  });
  const EpisodeResult result = problem.run(polish_episode(500));
  EXPECT_NEAR(result.value, std::sqrt(10.0), 1e-7);
  EXPECT_EQ(result.evaluations, problem.calls);
}

TEST(BranchPolish, KeepsToRangesOrderAndEveryBudget) {
  for (const std::int64_t budget : {0, 1, 2, 3, 300}) {
    GenericProblem problem({.rows = 3, .increasing = true, .lo = 1, .hi = 2},
                           [](std::span<const Number> x) { return x[0] - x[1] / 2 + x[2]; });
    const EpisodeResult result = problem.run(polish_episode(budget));
    EXPECT_LE(problem.calls, budget);
    if (budget == 300) {
      EXPECT_NEAR(result.value, 3, 1e-7);
    }
  }
}

TEST(BranchPolish, ReportsOnlyWhatTheRealFunctionGivesWhenACastHidesABranch) {
  GenericProblem problem({.rows = 1, .lo = 0, .hi = 1}, [](std::span<const Number> x) {
    return static_cast<double>(x[0]) < 0.9 ? x[0] : Number(0);
  });
  const EpisodeResult result = problem.run(polish_episode(500));
  EXPECT_LT(result.value, 0.9);
  EXPECT_EQ(result.value, result.best[0]);
}

}  // namespace
}  // namespace worstcase::polish
