#include <worstcase/numerics/validated/branch_and_bound.hpp>

#include <queue>
#include <tuple>

namespace worstcase {
namespace {

constexpr int max_paths = 64;
constexpr std::size_t max_path_length = 24;

/// Steps to the next path in depth-first order, if there is one.
bool advance(std::vector<bool>& path) {
  while (!path.empty() && path.back()) path.pop_back();
  if (path.empty()) return false;
  path.back() = true;
  return true;
}

struct Part {
  Box box;
  double upper;
  Obstacle obstacle;
  std::size_t turn;  ///< Sides are bisected in rotation; this counts the turns so far.

  /// Among unbounded parts the smallest goes first, which finds a true singularity at once.
  bool operator<(const Part& other) const {
    return std::tie(upper, turn) < std::tie(other.upper, other.turn);
  }
};

/// The next turn whose side has a double strictly inside it.
std::optional<std::size_t> next_turn(const Part& part) {
  for (std::size_t turn = part.turn; turn < part.turn + part.box.size(); ++turn) {
    const Interval side = part.box[turn % part.box.size()];
    const double cut = split_point(side);
    if (side.lo < cut && cut < side.hi) return turn;
  }
  return std::nullopt;
}

std::optional<BoundingStop> reason_to_stop(const BoundingProblem& problem, const Bounding& state) {
  if (problem.threshold) {
    if (state.upper <= *problem.threshold || state.lower > *problem.threshold) {
      return BoundingStop::threshold;
    }
  } else if (state.upper <= state.lower ||
             (std::isfinite(state.lower) &&
              state.upper - state.lower <= problem.tolerance * std::abs(state.lower))) {
    return BoundingStop::tolerance;
  }
  if (state.boxes + 2 > problem.max_boxes) return BoundingStop::boxes;
  if (problem.out_of_time && problem.out_of_time(state.upper, state.boxes))
    return BoundingStop::time;
  return std::nullopt;
}

}  // namespace

BoxBound enclose_over(const Box& box, const RigorousFunction& function,
                      const std::function<std::unique_ptr<RigorousArithmetic>()>& make_arithmetic) {
  Interval range = Interval::none();
  std::vector<bool> path;
  for (int paths = 0; paths < max_paths; ++paths) {
    const std::unique_ptr<RigorousArithmetic> arithmetic = make_arithmetic();
    arithmetic->follow(path, max_path_length);
    std::vector<Number> variables;
    for (const Interval& side : box) variables.push_back(arithmetic->variable(side));
    range = hull(range, function(*arithmetic, variables));
    if (arithmetic->obstacle() != Obstacle::none) return {.obstacle = arithmetic->obstacle()};
    if (!advance(path)) return {range};
  }
  return {.obstacle = Obstacle::comparison};
}

Bounding bound_above(const BoundingProblem& problem) {
  Bounding state{.lower = problem.lower, .upper = Interval::infinity};
  // No part is ever dropped, so the bound does not depend on `lower` being right.
  std::priority_queue<Part> parts;
  const auto add = [&](Box box, std::size_t turn) {
    const BoxBound bound = problem.enclose(box);
    ++state.boxes;
    parts.push({std::move(box), std::min(bound.range.hi, state.upper), bound.obstacle, turn});
  };
  add(problem.box, 0);
  while (true) {
    Part part = parts.top();
    parts.pop();
    state.upper = part.upper;
    if (problem.probe) state.lower = std::max(state.lower, problem.probe(part.box));
    const std::optional<BoundingStop> stop = reason_to_stop(problem, state);
    const std::optional<std::size_t> turn = next_turn(part);
    if (stop || !turn) {
      state.stop = stop.value_or(BoundingStop::resolution);
      state.highest = std::move(part.box);
      state.obstacle = part.obstacle;
      return state;
    }
    const std::size_t side = *turn % part.box.size();
    Box upper_half = part.box;
    upper_half[side].lo = split_point(part.box[side]);
    part.box[side].hi = upper_half[side].lo;
    add(std::move(part.box), *turn + 1);
    add(std::move(upper_half), *turn + 1);
  }
}

}  // namespace worstcase
