#include <gtest/gtest.h>

#include <map>

#include <worstcase/optimizers/planner.hpp>

#include "optimizers/problem.hpp"

namespace worstcase::testing {
namespace {

/// What an objective throws to stand for a crash of the target.
struct Crash {};

/// All the episodes of a search, and their outcome.
struct Search {
  std::vector<std::vector<Episode>> rounds;
  std::map<std::string, std::int64_t> evaluations_by_member;
  std::int64_t evaluations = 0;
  int completed = 0;
  double value = no_value;
};

EpisodeResult run_guarded(Problem& problem, const Episode& episode) {
  Meter meter;
  Evaluator evaluator(problem.layout, problem, meter, episode.budget);
  try {
    return run_episode(episode, evaluator);
  } catch (const Crash&) {
    return {{}, evaluator.count(), evaluator.best(), evaluator.best_value(), true};
  }
}

/// Drives a planner as the harness does. With `forget`, it is rebuilt from a checkpoint each round.
Search search(Problem& problem, const PlanOptions& options, bool forget = false) {
  std::unique_ptr<Planner> planner = make_planner(problem.layout, options);
  Search search;
  std::int64_t available = options.evaluations;
  const auto plan = [&] {
    search.rounds.push_back(planner->plan(available));
    EXPECT_LE(std::ssize(search.rounds.back()), options.round_size);
    for (const Episode& episode : search.rounds.back()) {
      EXPECT_GT(episode.budget, 0);
      available -= episode.budget;
    }
    EXPECT_GE(available, 0);
  };
  plan();
  plan();
  for (std::size_t k = 0; !search.rounds[k].empty() || !search.rounds[k + 1].empty(); ++k) {
    std::vector<EpisodeResult> results;
    for (const Episode& episode : search.rounds[k]) {
      const EpisodeResult& result = results.emplace_back(run_guarded(problem, episode));
      available += episode.budget - result.evaluations;
      search.evaluations += result.evaluations;
      search.evaluations_by_member[episode.chain[0]] += result.evaluations;
      search.completed += !result.faulted;
      search.value = std::max(search.value, result.value);
    }
    planner->absorb(search.rounds[k], results);
    if (forget) {
      const std::string state = planner->save();
      planner = make_planner(problem.layout, options);
      planner->restore(state);
    }
    plan();
  }
  return search;
}

double best_of_auto(const std::vector<Shape>& shapes, const Objective& objective,
                    std::int64_t evaluations) {
  Problem problem(shapes, objective);
  const std::vector<double> start = draw_start("random", problem.layout, 1);
  return search(problem, {.starts = {start}, .evaluations = evaluations}).value;
}

TEST(Chain, RunsOnceFromEachStartAndStops) {
  Problem problem({{.rows = 2}}, bowl(1));
  const Search one = search(problem, {.chain = {"ad"}, .starts = {{3, 4}}, .evaluations = 99999});
  ASSERT_EQ(one.completed, 1);
  EXPECT_EQ(one.rounds[0][0].budget, 99999);
  const PlanOptions many{.chain = {"ad"}, .starts{20, {3, 4}}, .evaluations = 99999};
  EXPECT_EQ(search(problem, many).completed, 20);
}

TEST(Chain, GoesOnFromOtherStartsUntilOneIsNotCutShort) {
  Problem problem({Shape{}}, [](std::span<const double> x) {
    if (x[0] > 2) throw Crash{};
    return -std::abs(x[0]);
  });
  EXPECT_EQ(search(problem, {.chain = {"ad"}, .starts = {{3}}, .evaluations = 9999}).completed, 1);
}

TEST(Planners, SpendExactlyTheBudgetWithRoundsOfAnySize) {
  Problem problem({{.rows = 3, .cols = 3}}, growth(3, true));
  const std::vector<double> start = draw_start("random", problem.layout, 1);
  for (const std::vector<std::string>& chain : {std::vector<std::string>{}, {"mds", "ad"}}) {
    for (const int budget : {1, 2, 3, 17, 1000, 20001}) {
      for (const int round_size : {1, 8, 64}) {
        const PlanOptions options{chain, true, {start}, 1, budget, {}, round_size};
        EXPECT_EQ(search(problem, options).evaluations, budget);
      }
    }
  }
}

TEST(Planners, CarryOnFromACheckpointAsIfNothingHadHappened) {
  Problem problem({{.rows = 4, .cols = 4}}, growth(4, false));
  const std::vector<double> start = draw_start("random", problem.layout, 1);
  for (const std::vector<std::string>& chain : {std::vector<std::string>{}, {"mds", "ad"}}) {
    const PlanOptions options{chain, true, {start}, 1, 50000};
    const Search straight = search(problem, options);
    const Search resumed = search(problem, options, true);
    EXPECT_EQ(resumed.value, straight.value);
    EXPECT_EQ(resumed.evaluations_by_member, straight.evaluations_by_member);
  }
}

TEST(Auto, EvaluatesTheStartFirstAndAllOthersEarly) {
  std::vector<double> seen;
  Problem problem({Shape{}}, [&](std::span<const double> x) { return seen.emplace_back(x[0]); });
  PlanOptions options{.evaluations = 5000};
  for (int k = 0; k < 50; ++k) options.starts.push_back({0.123 + k});
  const Episode second = search(problem, options).rounds[0][1];
  EXPECT_EQ(seen[0], 0.123);
  for (const std::vector<double>& start : options.starts) {
    EXPECT_LT(std::find(seen.begin(), seen.end(), start[0]) - seen.begin(), 1000);
  }
  EXPECT_EQ(second.chain, std::vector<std::string>{"random"});
  EXPECT_EQ(second.origin, "random");
}

TEST(Auto, BeginsWithShortRoundsAndKeepsTwoWorkersBusy) {
  Problem problem({{.rows = 3, .cols = 3}}, growth(3, true));
  const Search done = search(problem, {.starts = {std::vector(9, 1.0)}, .evaluations = 200000});
  std::int64_t planned = 0;
  for (const std::vector<Episode>& round : done.rounds) {
    std::int64_t budget = 0;
    for (const Episode& episode : round) budget += episode.budget;
    EXPECT_LT(budget, 1000 + planned / 2);
    EXPECT_TRUE(round.size() >= 2 || budget < 100);
    planned += budget;
  }
}

TEST(Auto, ReachesTheBoundOnGrowthWithPartialPivoting) {
  EXPECT_GT(best_of_auto({{.rows = 4, .cols = 4}}, growth(4, true), 200000), 7.99);
}

TEST(Auto, ClimbsValuesThatAreNegativeOrHaveALargeOffset) {
  const Objective plain = bowl(3);
  const auto offset = [&](std::span<const double> x) { return 1e6 + plain(x); };
  EXPECT_GT(best_of_auto({{.rows = 8}}, plain, 20000), -1e-6);
  EXPECT_GT(best_of_auto({{.rows = 8}}, offset, 20000), 1e6 - 1e-3);
}

TEST(Auto, CrossesHundredsOfOrdersOfMagnitude) {
  const auto ratio = [](std::span<const double> x) {
    return x[1] == 0 || x[3] == 0 ? no_value : std::abs(x[0] / x[1] * x[2] / x[3]);
  };
  EXPECT_GT(best_of_auto({{.rows = 4}}, ratio, 20000), 1e119);
}

TEST(Auto, FindsAnExactTieOnAnOtherwiseFlatObjective) {
  const auto tie = [](std::span<const double> x) {
    return x[0] == -x[3] && x[1] == 2 * x[0] && x[2] == 0 && x[0] != 0 ? 1.0 : 0.0;
  };
  EXPECT_EQ(best_of_auto({{.rows = 2, .cols = 2}}, tie, 20000), 1);
}

TEST(Auto, ClimbsWhenMostInputsAreRejectedOrHalfOfThemCrash) {
  const Objective plain = bowl(2);
  const auto choosy = [&](std::span<const double> x) {
    return std::all_of(x.begin(), x.end(), [](double v) { return v > 0.5; }) ? plain(x) : no_value;
  };
  const auto fragile = [&](std::span<const double> x) {
    if (x[0] < 0) throw Crash{};
    return plain(x);
  };
  EXPECT_GT(best_of_auto({{.rows = 8}}, choosy, 20000), -1e-3);
  EXPECT_GT(best_of_auto({{.rows = 8}}, fragile, 20000), -1e-3);
}

TEST(Auto, CopesWithTenThousandVariables) {
  const auto first = [](std::span<const double> x) { return x[0]; };
  EXPECT_GT(best_of_auto({{.rows = 100, .cols = 100, .lo = -1, .hi = 1}}, first, 1500), 0.99);
}

}  // namespace
}  // namespace worstcase::testing
