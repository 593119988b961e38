// Does the matrix logarithm return? Any answer will do, even where A has no logarithm: the finding
// to look for is a hang.
#include <worstcase/plugin.hpp>

#include <unsupported/Eigen/MatrixFunctions>

WORSTCASE_TARGET(target, "eigen-log") {
  target.describe("Eigen's logarithm of 3x3 matrices");
  const auto a = target.matrix("A", 3, 3);
  target.objective("returns", [=](const worstcase::Point& point) {
    const Eigen::Matrix3d A = point[a];
    const Eigen::Matrix3d X = A.log();
    return X.allFinite() ? 0.0 : worstcase::rejected;
  });
}
