#include <worstcase/plugin.hpp>

WORSTCASE_TARGET(target, "closed-form-eigen") {
  target.describe("Eigen's closed-form solver for symmetric 3x3 matrices");
  const auto a = target.matrix("A", 3, 3).symmetric();
  const auto residual = [=](const worstcase::Point& point) {
    const Eigen::Matrix3d A = point[a];
    if (A.isZero(0)) return worstcase::rejected;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen;
    const Eigen::Matrix3d V = eigen.computeDirect(A).eigenvectors();
    return (A * V - V * eigen.eigenvalues().asDiagonal()).norm() / A.norm();
  };
  target.objective("residual", residual).fails_above(1e-12);
}
