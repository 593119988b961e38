// Does U S V' give back A? BDCSVD leaves matrices of fewer than 16 columns to JacobiSVD.
#include <worstcase/plugin.hpp>

namespace {

constexpr int factors = Eigen::ComputeFullU | Eigen::ComputeFullV;

#if EIGEN_VERSION_AT_LEAST(3, 4, 90)  // the options are template arguments from here on
auto by_jacobi(const Eigen::MatrixXd& A) {
  return A.jacobiSvd<factors>();
}
auto by_bdcsvd(const Eigen::MatrixXd& A) {
  return A.bdcSvd<factors>();
}
#else
auto by_jacobi(const Eigen::MatrixXd& A) {
  return A.jacobiSvd(factors);
}
auto by_bdcsvd(const Eigen::MatrixXd& A) {
  return A.bdcSvd(factors);
}
#endif

template <class Svd>
double residual(const Eigen::MatrixXd& A, const Svd& svd) {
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
    return jacobi ? residual(A, by_jacobi(A)) : residual(A, by_bdcsvd(A));
  };
  target.objective("residual", objective).fails_above(1e-10);
}
