// Does U S V' give back A? BDCSVD leaves matrices of fewer than 16 columns to JacobiSVD.
#include <worstcase/plugin.hpp>

namespace {

template <class Svd>
double residual(const Eigen::MatrixXd& A) {
  const Svd svd(A, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::MatrixXd US = svd.matrixU() * svd.singularValues().asDiagonal();
  return (US.lazyProduct(svd.matrixV().transpose()) - A).norm() / A.norm();
}

}  // namespace

WORSTCASE_TARGET(target, "eigen-bdcsvd") {
  target.describe("Eigen's divide-and-conquer SVD");
  const int n = target.parameter("n", 16);
  const bool jacobi = target.choice<bool>("solver", {{"bdcsvd", false}, {"jacobi", true}});
  const auto a = target.matrix("A", n, n);
  const auto objective = [=](const worstcase::Point& point) {
    const Eigen::MatrixXd A = point[a];
    if (A.isZero(0)) return worstcase::rejected;
    return jacobi ? residual<Eigen::JacobiSVD<Eigen::MatrixXd>>(A)
                  : residual<Eigen::BDCSVD<Eigen::MatrixXd>>(A);
  };
  target.objective("residual", objective).fails_above(1e-10);
}
