// Is A V = V D, for the closed-form eigensolver and for the iterative one?
#include <worstcase/plugin.hpp>

WORSTCASE_TARGET(target, "eigen-direct") {
  target.describe("Eigen's solvers for symmetric 3x3 matrices");
  const bool direct = target.choice<bool>("solver", {{"direct", true}, {"iterative", false}});
  const auto a = target.matrix("A", 3, 3).symmetric();
  const auto residual = [=](const worstcase::Point& point) {
    const Eigen::Matrix3d A = point[a];
    if (A.isZero(0)) return worstcase::rejected;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen;
    const Eigen::Matrix3d V = (direct ? eigen.computeDirect(A) : eigen.compute(A)).eigenvectors();
    return (A * V - V * eigen.eigenvalues().asDiagonal()).norm() / A.norm();
  };
  target.objective("residual", residual).fails_above(1e-12);
}
