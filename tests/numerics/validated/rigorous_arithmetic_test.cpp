#include <gmpxx.h>
#include <gtest/gtest.h>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/validated/branch_and_bound.hpp>

namespace worstcase {
namespace {

using enum EnclosureMethod;
using Variables = std::span<const Number>;
using Function = std::function<Number(Variables)>;
constexpr std::array methods{natural, mean_value, affine, taylor};

RigorousFunction in_scope(const Function& f) {
  return [f](RigorousArithmetic& rigorous, Variables x) {
    const ArithmeticScope scope(&rigorous.arithmetic());
    return rigorous.enclosure(f(x));
  };
}

BoxBound enclose(EnclosureMethod method, const Box& box, const Function& f) {
  return enclose_over(box, in_scope(f), [&] { return make_box_arithmetic(method, box.size()); });
}

BoxBound enclose_error(EnclosureMethod method, Precision precision, const Box& box,
                       const Function& f) {
  return enclose_over(box, in_scope(f),
                      [&] { return make_rounding_arithmetic(method, box.size(), precision); });
}

BoxBound enclose_at(const std::unique_ptr<RigorousArithmetic>& rigorous, const Function& f,
                    const std::vector<Number>& x = {}) {
  const Interval range = in_scope(f)(*rigorous, x);
  return {range, rigorous->obstacle()};
}

/// Straight-line code, each of whose steps applies an operation to earlier values.
struct Program {
  struct Step {
    int operation;
    std::array<std::size_t, 3> operands;
  };
  std::vector<double> constants;
  std::vector<Step> steps;
  Box box;

  Program(Random& random, std::span<const int> operations) {
    constants = {random.normal(), random.below(7) - 3.0};
    for (int k = 0; k < 2; ++k) {
      const double lo = round_to(Precision::binary16, 2 * random.normal());
      box.emplace_back(lo, round_to(Precision::binary16, lo + std::ldexp(4.0, -random.below(12))));
    }
    for (int size = 4, end = 5 + random.below(8); size < end; ++size) {
      const auto earlier = [&] { return static_cast<std::size_t>(random.below(size)); };
      const std::size_t first = size > 4 && random.chance(0.7) ? size - 1 : earlier();
      steps.push_back({operations[random.below(operations.size())], {first, earlier(), earlier()}});
    }
  }

  std::vector<Number> sample(Random& random, Precision precision = Precision::binary64) const {
    std::vector<Number> x;
    for (const Interval& side : box) {
      x.emplace_back(round_to(
          precision,
          std::clamp(side.lo + side.width() * random.uniform(-0.2, 1.2), side.lo, side.hi)));
    }
    return x;
  }

  Number operator()(Variables x) const {
    std::vector<Number> values{constants[0], constants[1], x[0], x[1]};
    wc_arithmetic* arithmetic = detail::current_arithmetic;
    for (const auto& [operation, at] : steps) {
      const std::array operands{values[at[0]].raw(), values[at[1]].raw(), values[at[2]].raw()};
      values.push_back(Number::adopt(arithmetic->apply(arithmetic, operation, operands.data())));
    }
    return values.back();
  }

  /// For the rational operations only, and only where no divisor is zero.
  mpq_class exact(Variables x) const {
    std::vector<mpq_class> values{constants[0], constants[1], x[0].approximation(),
                                  x[1].approximation()};
    for (const auto& [operation, at] : steps) {
      const mpq_class a = values[at[0]];
      const mpq_class b = values[at[1]];
      mpq_class result = operation == WC_MIN ? std::min(a, b) : std::max(a, b);
      if (operation == WC_ADD) result = a + b;
      if (operation == WC_SUBTRACT) result = a - b;
      if (operation == WC_MULTIPLY) result = a * b;
      if (operation == WC_DIVIDE) result = a / b;
      if (operation == WC_FMA) result = a * b + values[at[2]];
      if (operation == WC_ABS) result = abs(a);
      if (operation == WC_NEGATE) result = -a;
      values.push_back(result);
    }
    return values.back();
  }
};

constexpr std::array<int, 11> rational_operations{
    WC_ADD, WC_SUBTRACT, WC_SUBTRACT, WC_MULTIPLY, WC_MULTIPLY, WC_DIVIDE,
    WC_MIN, WC_MAX,      WC_FMA,      WC_ABS,      WC_NEGATE};

bool holds(Interval range, const mpq_class& x) {
  return (std::isinf(range.lo) || x >= range.lo) && (std::isinf(range.hi) || x <= range.hi);
}

Number run_in(Arithmetic&& arithmetic, const Function& f, Variables x) {
  const ArithmeticScope scope(&arithmetic);
  return f(x);
}

TEST(RigorousArithmetic, EveryArithmeticContainsTheExactRationalResult) {
  Random random(1);
  int bounded = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const Program program(random, rational_operations);
    for (const EnclosureMethod method : methods) {
      const BoxBound bound = enclose(method, program.box, program);
      if (bound.obstacle != Obstacle::none) continue;
      ++bounded;
      for (int k = 0; k < 4; ++k) {
        const auto x = program.sample(random);
        const mpq_class exact = program.exact(x);
        ASSERT_TRUE(holds(bound.range, exact)) << name_of(method) << " " << trial;
        if (k > 0) continue;
        ASSERT_TRUE(holds(enclose_at(make_big_interval_arithmetic(64), program, x).range, exact));
        const Interval tight = enclose_at(make_rational_arithmetic(), program, x).range;
        ASSERT_TRUE(holds(tight, exact) && tight.hi <= std::nextafter(tight.lo, HUGE_VAL));
      }
    }
  }
  EXPECT_GT(bounded, 5000);
}

TEST(RigorousArithmetic, EveryOperationContainsItsValueInHighPrecision) {
  std::vector<int> operations(rational_operations.begin(), rational_operations.end());
  for (int operation = WC_POW; operation < detail::operation_count; ++operation) {
    if (operation != WC_LDEXP && operation != WC_NEXTAFTER) operations.push_back(operation);
  }
  Random random(2);
  int bounded = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const Program program(random, operations);
    const auto x = program.sample(random);
    std::vector<Interval> ranges{enclose_at(make_big_interval_arithmetic(80), program, x).range,
                                 enclose_at(make_rational_arithmetic(), program, x).range};
    for (const EnclosureMethod method : methods) {
      ranges.push_back(enclose(method, program.box, program).range);
    }
    if (!ranges[0].is_bounded()) continue;
    ++bounded;
    const double value = run_in(MpfrArithmetic(1500), program, x).approximation();
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      ASSERT_TRUE((ranges[k] + Interval::within(1e-300)).contains(value)) << trial << " " << k;
    }
  }
  EXPECT_GT(bounded, 2000);
}

TEST(RigorousArithmetic, TheRoundingErrorOfEveryPrecisionIsContained) {
  std::vector<int> operations(rational_operations.begin(), rational_operations.end());
  operations.insert(operations.end(), {WC_SQRT, WC_SQUARE, WC_FLOOR, WC_RINT, WC_COPYSIGN});
  Random random(3);
  int bounded = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const Program program(random, operations);
    const auto precision = static_cast<Precision>(random.below(3));
    const BoxBound bound = enclose_error(methods[trial % 4], precision, program.box, program);
    if (bound.obstacle != Obstacle::none) continue;
    ++bounded;
    for (int k = 0; k < 8; ++k) {
      const auto x = program.sample(random, precision);
      const Number computed = run_in(RoundedArithmetic(precision), program, x);
      const Function error = [&](Variables at) { return computed - program(at); };
      const double value = run_in(MpfrArithmetic(1500), error, x).approximation();
      ASSERT_TRUE((bound.range + Interval::within(1e-300)).contains(value)) << trial;
    }
  }
  EXPECT_GT(bounded, 2500);
}

TEST(RigorousArithmetic, ANumberLessItselfIsZeroInAffineArithmetic) {
  const Function plain = [](Variables x) { return x[0] - x[0]; };
  EXPECT_EQ(enclose(affine, {{3, 7}}, plain).range, Interval(0));
  EXPECT_EQ(enclose(natural, {{3, 7}}, plain).range, Interval(-4, 4));
  const Function computed = [](Variables x) {
    const Number y = exp(x[0]) / 3;
    return y - y;
  };
  EXPECT_EQ(enclose(affine, {{3, 7}}, computed).range, Interval(0));
}

TEST(RigorousArithmetic, OverestimationIsLinearForTheNaturalFormAndQuadraticForTheOthers) {
  // Increasing near 1, so that its range lies between its values at the ends.
  const auto f = [](auto x) { return x * x * x - x * x + 1; };
  const auto excess = [&](EnclosureMethod method, double width) {
    const Interval range =
        enclose(method, {{1, 1 + width}}, [&](Variables x) { return f(x[0]); }).range;
    return range.width() - (f(1 + width) - f(1.0));
  };
  for (const EnclosureMethod method : methods) {
    const double order = std::log2(excess(method, 0x1p-8) / excess(method, 0x1p-12)) / 4;
    if (method == natural)
      EXPECT_NEAR(order, 1, 0.05);
    else
      EXPECT_GT(order, 1.95) << name_of(method);
    if (method == mean_value) {
      EXPECT_LT(order, 2.05);
    }
  }
}

TEST(RigorousArithmetic, TaylorModelsCancelWhatAffineFormsCannot) {
  const Function f = [](Variables x) { return square(sin(x[0])) + square(cos(x[0])) - 1; };
  EXPECT_LT(enclose(taylor, {{0.5, 0.7}}, f).range.magnitude(), 1e-8);
  EXPECT_GT(enclose(affine, {{0.5, 0.7}}, f).range.magnitude(), 1e-4);
}

TEST(RigorousArithmetic, ALongAffineComputationStaysEnclosed) {
  const Function f = [](Variables x) {
    Number y = x[0];
    for (int k = 0; k < 500; ++k) y = 0.99 * y * (1 - y / 1000);
    return y;
  };
  const Interval range = enclose(affine, {{1, 2}}, f).range;
  EXPECT_TRUE(range.contains(f(std::array<Number, 1>{1}).approximation()));
  EXPECT_TRUE(range.contains(f(std::array<Number, 1>{2}).approximation()));
  EXPECT_LT(range.width(), 0.01);
}

TEST(RigorousArithmetic, AnExactTieDefeatsIntervalsButNotRationals) {
  const Function f = [](Variables) { return Number(1) / 3 * 3 < 1 ? Number(5) : sqrt(Number(2)); };
  const BoxBound by_intervals = enclose_at(make_big_interval_arithmetic(256), f);
  EXPECT_EQ(by_intervals.obstacle, Obstacle::comparison);
  EXPECT_EQ(by_intervals.range, Interval::entire());
  EXPECT_EQ(enclose_at(make_rational_arithmetic(), f).range, sqrt(Interval(2)));
}

TEST(RigorousArithmetic, WhatCannotBeFollowedProvesNothingAndStillEnds) {
  const auto obstacle_of = [](const Function& f) {
    const auto rigorous = make_rational_arithmetic();
    rigorous->limit_work(1'000'000);
    rigorous->refuse_epsilon();
    const BoxBound bound = enclose_at(rigorous, f, {3.0});
    EXPECT_EQ(bound.range, Interval::entire());
    return bound.obstacle;
  };
  EXPECT_EQ(obstacle_of([](Variables x) { return 0 * (1 / (x[0] - 3)); }), Obstacle::domain);
  EXPECT_EQ(obstacle_of([](Variables x) { return sqrt(-x[0]); }), Obstacle::domain);
  EXPECT_EQ(obstacle_of([](Variables x) { return static_cast<double>(x[0]) / 7; }), Obstacle::leak);
  EXPECT_EQ(obstacle_of([](Variables x) { return x[0] + HUGE_VAL; }), Obstacle::non_finite);
  EXPECT_EQ(obstacle_of([](Variables) { return NAN; }), Obstacle::non_finite);
  EXPECT_EQ(obstacle_of([](Variables x) { return x[0] > std::numeric_limits<Number>::epsilon(); }),
            Obstacle::limits);
  const auto until_zero = [](int operation) -> Function {
    return [=](Variables x) {
      Number y = 1 / x[0];
      while (y > 0) y = operation == WC_SQUARE ? y * y : y / 2;
      return y;
    };
  };
  EXPECT_EQ(obstacle_of(until_zero(WC_SQUARE)), Obstacle::size);
  EXPECT_EQ(obstacle_of(until_zero(WC_DIVIDE)), Obstacle::work);
  EXPECT_EQ(obstacle_of([](Variables x) {
              std::fesetround(FE_UPWARD);
              Number y = x[0] / 7;
              std::fesetround(FE_TONEAREST);
              return y;
            }),
            Obstacle::floating_point_state);
}

TEST(RigorousArithmetic, TheSignOfAComputedZeroIsNeverGuessed) {
  const Function f = [](Variables x) { return copysign(Number(1), -x[0]); };
  EXPECT_EQ(enclose_at(make_rational_arithmetic(), f, {0.0}).obstacle, Obstacle::comparison);
  EXPECT_EQ(enclose_at(make_big_interval_arithmetic(64), f, {2.0}).range, Interval(-1));
  // Both zeros lie in this box.
  EXPECT_EQ(enclose(affine, {{0, 1}}, f).range, Interval(-1, 1));
}

TEST(RigorousArithmetic, ANumberThatWasRoundedElsewhereIsNoExactConstant) {
  const Function divide = [](Variables) { return Number(1) / 3; };
  for (const Number& third :
       {divide({}), run_in(RoundedArithmetic(Precision::binary32), divide, {}),
        run_in(MpfrArithmetic(100), divide, {})}) {
    const Function f = [&](Variables) { return 3 * third - 1; };
    EXPECT_EQ(enclose_at(make_rational_arithmetic(), f).obstacle, Obstacle::leak);
    EXPECT_EQ(enclose_error(affine, Precision::binary32, {{1, 2}}, f).obstacle, Obstacle::leak);
  }
  const Number half = Number(1) / 2;
  EXPECT_EQ(enclose_at(make_rational_arithmetic(), [&](Variables) { return 3 * half; }).range, 1.5);
}

TEST(RigorousArithmetic, FollowsFrexpAndLdexpAndBoundsTheirUnderflow) {
  const Function f = [](Variables x) {
    int exponent = 0;
    const Number fraction = frexp(ldexp(x[0], 2000), &exponent);
    return fraction + exponent;
  };
  EXPECT_EQ(enclose_at(make_rational_arithmetic(), f, {3.0}).range, 2002.75);
  const Function tiny = [](Variables x) { return ldexp(x[0], -149); };
  EXPECT_TRUE(enclose_error(affine, Precision::binary32, {{1, 2}}, tiny).range.contains(0x1p-150));
}

TEST(RigorousArithmetic, BothSidesOfABranchAreEnclosedOverABox) {
  const Function f = [](Variables x) -> Number {
    if (x[0] > 3) return -HUGE_VAL;
    return x[0] < 0 ? Number(-7) : sqrt(x[0] + 1);
  };
  for (const EnclosureMethod method : methods) {
    EXPECT_EQ(enclose(method, {{-5, 5}}, f).range, Interval(-7, 2));
    EXPECT_TRUE(enclose(method, {{4, 5}}, f).range.is_empty());
  }
}

TEST(RigorousArithmetic, RoundingErrorsAreNotBoundedThroughLibraryCallsOrUncertainBranches) {
  const auto obstacle_of = [](const Function& f) {
    return enclose_error(affine, Precision::binary64, {{1, 2}}, f).obstacle;
  };
  EXPECT_EQ(obstacle_of([](Variables x) { return exp(x[0]); }), Obstacle::library_function);
  EXPECT_EQ(obstacle_of([](Variables x) { return x[0] / 3 < 0.5; }), Obstacle::comparison);
  EXPECT_EQ(obstacle_of([](Variables x) { return x[0] * 1e308 / 4; }), Obstacle::overflow);
  EXPECT_EQ(obstacle_of([](Variables x) { return x[0] < 1.5 ? x[0] / 3 : x[0]; }), Obstacle::none);
}

BoundingProblem problem_of(EnclosureMethod method, const Box& box, const Function& f) {
  const auto probe = [=](const Box& part) {
    return enclose(natural, {part[0].midpoint(), part[1].midpoint()}, f).range.lo;
  };
  return {box, [=](const Box& part) { return enclose(method, part, f); }, probe};
}

TEST(BranchAndBound, BracketsAKnownMaximumByEveryMethod) {
  // 1/27, at (1/3, 1/3).
  const Function f = [](Variables x) { return x[0] * x[1] * (1 - x[0] - x[1]); };
  for (const EnclosureMethod method : methods) {
    BoundingProblem problem = problem_of(method, {{0, 1}, {0, 1}}, f);
    problem.tolerance = method == natural ? 1e-2 : 1e-9;
    const Bounding result = bound_above(problem);
    EXPECT_EQ(result.stop, BoundingStop::tolerance);
    EXPECT_TRUE(holds({result.lower, result.upper}, mpq_class(1, 27)));
    EXPECT_LE(result.upper - result.lower, problem.tolerance / 27);
  }
}

TEST(BranchAndBound, APoleIsReportedQuicklyAndWhereItIs) {
  const Function f = [](Variables x) { return x[1] / (x[0] - 0.3); };
  const Bounding result = bound_above(problem_of(affine, {{0, 1}, {1, 2}}, f));
  EXPECT_EQ(result.upper, HUGE_VAL);
  EXPECT_EQ(result.stop, BoundingStop::resolution);
  EXPECT_EQ(result.obstacle, Obstacle::domain);
  EXPECT_TRUE(result.highest[0].contains(0.3));
  EXPECT_LT(result.boxes, 1000);
}

}  // namespace
}  // namespace worstcase
