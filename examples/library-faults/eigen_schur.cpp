// Does the QR iteration converge? The objective is 0 or 1, so there is no slope to climb.
#include <worstcase/plugin.hpp>

WORSTCASE_TARGET(target, "eigen-schur") {
  target.describe("Eigen's real Schur decomposition of 4x4 matrices");
  const auto a = target.matrix("A", 4, 4);
  const auto fails = [=](const worstcase::Point& point) {
    const Eigen::Matrix4d A = point[a];
    return Eigen::RealSchur<Eigen::Matrix4d>(A, false).info() == Eigen::Success ? 0.0 : 1.0;
  };
  target.objective("no-convergence", fails).fails_above(0.5);
}
