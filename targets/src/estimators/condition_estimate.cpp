// Estimators of the 1-norm condition number (Higham, 1993, section 4).
#include <worstcase/lanes.hpp>

#include "estimators/one_norm.hpp"
#include "factorizations/householder.hpp"

namespace worstcase {
namespace {

/// In the order of what they can run in: lanes, Numbers, doubles alone.
enum class Estimator { linpack, hager, block, lapack, eigen };
enum class Question { underestimate, versus, trivial_bound };

template <class T>
T estimate(View<T> A, Estimator estimator) {
  if constexpr (std::is_same_v<T, double>) {
    if (estimator == Estimator::lapack) return lapack_estimate(A);
    if (estimator == Estimator::eigen) return eigen_estimate(A);
  }
  return outlined<T>([&] {
    const Lu<T> lu(A);
    if constexpr (!LaneScalar<T>) {
      if (estimator == Estimator::block) return norm_1(A) * block_estimate(lu);
    }
    const T norm = norm_1(A);
    return estimator == Estimator::linpack ? linpack_estimate(lu, norm) : norm * hager_estimate(lu);
  });
}

struct Experiment {
  MatrixInput a;
  Question question;
  Estimator estimator;
  Estimator rival;
  bool estimate_of_r;  ///< Whether the trivial bound is up against the estimate for R, or for A.
  double max_cond;

  /// The estimate, and the one that it is up against, unless that is the truth.
  template <class T>
  std::tuple<T, T> estimates(const BasicPoint<T>& point) const {
    const int n = a.rows();
    const View<T> A(point[a].data(), n, n);
    if constexpr (!LaneScalar<T>) {
      if (question == Question::trivial_bound) {
        const ScratchMatrix<T> R = Householder<T>(A, true).R();
        return {estimate(estimate_of_r ? View<T>(R) : A, estimator),
                norm_1(R) / abs(R(n - 1, n - 1))};
      }
    }
    return {estimate(A, estimator), question == Question::versus ? estimate(A, rival) : T(0)};
  }

  template <class T>
  T ratio(const BasicPoint<T>& point, const T& own, const T& other) const {
    const T condition = condition_under(point, a, max_cond);
    point.record("condition", condition);
    point.record("estimate", own);
    if (question == Question::versus) point.record("rival", other);
    if (question == Question::trivial_bound) point.record("bound", other);
    return capped(condition, max_cond, [&] {
      return finite_ratio(question == Question::underestimate ? condition : other, own);
    });
  }
};

void add_objective(Target& target, const Experiment& experiment, const char* name,
                   const char* description) {
  const auto algorithm = [=](const auto& point) { return experiment.estimates(point); };
  const auto measure = [=](const auto& point, const auto& estimates) {
    return experiment.ratio(point, std::get<0>(estimates), std::get<1>(estimates));
  };
  const bool has_rival = experiment.question == Question::versus;
  const Estimator least_generic =
      has_rival ? std::max(experiment.estimator, experiment.rival) : experiment.estimator;
  if (least_generic > Estimator::block) {
    const auto in_double = [=](const Point& point) { return algorithm(point); };
    target.measured_objective(name, in_double, measure).describe(description);
    return;
  }
  const auto objective = target.measured_objective(name, algorithm, measure).describe(description);
  if (least_generic < Estimator::block && experiment.question != Question::trivial_bound) {
    objective.lanes();
  }
}

/// A parameter that names an estimator: `first` by default.
Estimator choose(Target& target, const char* name, Estimator first) {
  std::array<std::pair<const char*, Estimator>, 5> all{{{"lapack", Estimator::lapack},
                                                        {"linpack", Estimator::linpack},
                                                        {"hager", Estimator::hager},
                                                        {"block", Estimator::block},
                                                        {"eigen", Estimator::eigen}}};
  while (all[0].second != first) std::rotate(all.begin(), all.begin() + 1, all.end());
  return target.choice<Estimator>(name, {all[0], all[1], all[2], all[3], all[4]});
}

}  // namespace

WORSTCASE_TARGET(target, "condition-estimate") {
  target.describe("Estimators of the 1-norm condition number");
  const int n = target.parameter("n", 4, 1, largest_order);
  const Estimator estimator = choose(target, "estimator", Estimator::lapack);
  const Estimator rival = choose(
      target, "rival", estimator == Estimator::linpack ? Estimator::hager : Estimator::linpack);
  const bool of_r = target.choice<bool>("estimate_of", {{"R", true}, {"A", false}});
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);

  add_objective(target, {a, Question::underestimate, estimator, rival, of_r, max_cond},
                "underestimate", "The condition number over its estimate");
  add_objective(target, {a, Question::versus, estimator, rival, of_r, max_cond}, "versus",
                "The rival's estimate over the estimator's");
  add_objective(target, {a, Question::trivial_bound, estimator, rival, of_r, max_cond},
                "trivial-bound",
                "For R from QR with column pivoting, |R| / |r_nn| over the estimate");
}

}  // namespace worstcase
