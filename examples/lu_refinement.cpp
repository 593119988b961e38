// The experiment of section 1 of Dingle and Higham's paper on performance profiles: A x = b by LU
// factorization, with and without iterative refinement in working precision. The harness runs the
// same code in MPFR for the reference solution.
//
//   worstcase compare lu-refinement --plugin lu_refinement.so --vary refinements=0,1 --evals 0
#include <optional>

#include <worstcase/generic.hpp>

namespace {

using worstcase::Matrix;
using worstcase::Vector;

/// Gaussian elimination with partial pivoting.
template <class T>
Vector<T> solve(Matrix<T> A, Vector<T> b) {
  using std::abs;
  const Eigen::Index n = A.rows();
  for (Eigen::Index k = 0; k < n; ++k) {
    Eigen::Index pivot = k;
    for (Eigen::Index i = k + 1; i < n; ++i) pivot = abs(A(i, k)) > abs(A(pivot, k)) ? i : pivot;
    for (Eigen::Index j = k; j < n; ++j) std::swap(A(k, j), A(pivot, j));
    std::swap(b(k), b(pivot));
    for (Eigen::Index i = k + 1; i < n; ++i) {
      const T multiplier = A(i, k) / A(k, k);
      for (Eigen::Index j = k + 1; j < n; ++j) A(i, j) -= multiplier * A(k, j);
      b(i) -= multiplier * b(k);
    }
  }
  for (Eigen::Index i = n - 1; i >= 0; --i) {
    for (Eigen::Index j = i + 1; j < n; ++j) b(i) -= A(i, j) * b(j);
    b(i) /= A(i, i);
  }
  return b;
}

/// The paper leaves out matrices whose 1-norm condition number exceeds 1 / (100 u).
template <class T>
bool is_fair(const Matrix<T>& A, double u) {
  const Matrix<double> B =
      A.unaryExpr([](const worstcase::Number& a) { return a.approximation(); });
  const double norm = B.cwiseAbs().colwise().sum().maxCoeff();
  for (Eigen::Index j = 0; j < B.cols(); ++j) {
    const Vector<double> column = solve<double>(B, Vector<double>::Unit(B.rows(), j));
    if (!(norm * column.lpNorm<1>() <= 1 / (100 * u))) return false;
  }
  return true;
}

}  // namespace

WORSTCASE_TARGET(target, "lu-refinement") {
  target.describe("A x = b by LU factorization and iterative refinement, for b = (n, ..., 1)");
  const int n = target.parameter("n", 10, 1, 100);
  const int refinements = target.parameter("refinements", 0, 0, 10);
  const double u = target.unit_roundoff();
  const auto a = target.matrix("A", n, n);
  target.algorithm([=]<class T>(const worstcase::BasicPoint<T>& point) -> std::optional<Vector<T>> {
    const Matrix<T> A = point[a];
    if (!is_fair(A, u)) return std::nullopt;
    Vector<T> b(n);
    for (int i = 0; i < n; ++i) b(i) = n - i;
    Vector<T> x = solve(A, b);
    for (int step = 0; step < refinements; ++step) x += solve<T>(A, b - A.lazyProduct(x));
    return x;
  });
}
