// Cholesky's method twice: Eigen's, as a plain objective, and our own, in every arithmetic.
#include <worstcase/lanes.hpp>
#include <worstcase/objectives.hpp>

WORSTCASE_TARGET(target, "eigen-cholesky") {
  target.describe("Solving a positive definite system with Eigen's LLT");
  const auto a = target.matrix("A", 3, 3).positive_definite();
  const auto b = target.vector("b", 3);
  const auto objective = [=](const worstcase::Point& point) {
    const Eigen::Matrix3d A = point[a];
    const Eigen::Vector3d x = A.llt().solve(Eigen::Vector3d(point[b]));
    return worstcase::test_ratio(worstcase::backward_error(A, x, point[b]), 3);
  };
  target.objective("test-ratio", objective).fails_above(30);
}

WORSTCASE_TARGET(target, "own-cholesky") {
  using namespace worstcase;
  target.describe("Cholesky's method over a generic scalar");
  const int n = target.parameter("n", 4, 1, 100);
  const auto a = target.matrix("A", n, n).positive_definite();

  const auto factor = [=]<class T>(const BasicPoint<T>& point) {
    using std::sqrt;
    const ScratchMatrix<T> A = point[a];
    ScratchMatrix<T> R(n, n);
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i <= j; ++i) {
        T sum = A(i, j);
        for (int k = 0; k < i; ++k) sum -= R(k, i) * R(k, j);
        R(i, j) = i < j ? sum / R(i, i) : sqrt(sum);
      }
    }
    return R;
  };
  const auto residual = [=](const auto& point, const auto& R) {
    // Rounding errors can make a pivot negative, which is no fault of the method.
    return finite_or_rejected(factorization_residual(point[a], R.map().transpose(), R));
  };
  target.measured_objective("residual", factor, residual)
      .fails_above(30 * n * target.unit_roundoff())
      .lanes();
}
