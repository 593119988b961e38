// Section 6 of Moré and Wild, "Estimating computational noise": f(b) = |y|^2, where a Krylov method
// solves A y = b to a loose tolerance.
#include <array>
#include <filesystem>
#include <functional>

#include <worstcase/plugin.hpp>

#include <fmt/format.h>
#include <Eigen/IterativeLinearSolvers>
#include <unsupported/Eigen/IterativeSolvers>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

/// Entries are asked for only within `band` of the diagonal.
Sparse sparse_from(int n, int band, const std::function<double(int, int)>& entry) {
  Sparse A(n, n);
  for (int j = 0; j < n; ++j) {
    A.startVec(j);
    for (int i = std::max(0, j - band); i < std::min(n, j + band + 1); ++i) {
      if (const double value = entry(i, j); value != 0) A.insertBack(i, j) = value;
    }
  }
  A.finalize();
  return A;
}

/// The five-point Laplacian on the first n points of a square grid.
Sparse laplacian(int n) {
  const int side = static_cast<int>(std::ceil(std::sqrt(n)));
  return sparse_from(n, side, [=](int i, int j) {
    const int distance = std::abs(i / side - j / side) + std::abs(i % side - j % side);
    return distance == 0 ? 4.0 : distance == 1 ? -1.0 : 0.0;
  });
}

/// The fourth difference of a beam, whose condition number grows like n^4.
Sparse beam(int n) {
  return sparse_from(n, 2, [](int i, int j) { return std::array{6, -4, 1}[std::abs(i - j)]; });
}

Sparse from_file(const std::string& file) {
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) {
    throw std::invalid_argument("the matrix '" + file + "' is not laplacian, beam or a file");
  }
  const Arrays arrays = parse_variables(read_file(file), file).arrays;
  const Array& A = arrays.at(0).value;
  if (arrays.size() > 1 || A.complex || A.rows != A.cols) {
    throw std::invalid_argument(file + " must hold one real square matrix");
  }
  return sparse_from(A.rows, A.rows, [&](int i, int j) {
    if (!std::isfinite(A(i, j)) || A(i, j) != A(j, i) || A(i, i) <= 0) {
      throw std::invalid_argument(
          fmt::format("{} is not symmetric positive definite: see entries ({}, {}) and ({}, {})",
                      file, i + 1, j + 1, i + 1, i + 1));
    }
    return A(i, j);
  });
}

/// The paper's (6.2), which gives A a unit diagonal.
void scale_by_diagonal(Sparse& A) {
  std::vector<double> roots(A.rows());
  for (int i = 0; i < A.rows(); ++i) roots[i] = std::sqrt(A.coeff(i, i));
  for (int j = 0; j < A.cols(); ++j) {
    for (Sparse::InnerIterator entry(A, j); entry; ++entry) {
      entry.valueRef() /= roots[entry.row()] * roots[j];
    }
  }
}

struct Solution {
  Eigen::VectorXd y;
  Eigen::Index iterations = 0;
};

template <class Solver>
Solution solve_by(const Sparse& A, const Eigen::VectorXd& b, double tolerance, int iterations) {
  Solver solver;
  solver.setTolerance(tolerance).setMaxIterations(iterations).compute(A);
  Eigen::VectorXd y = solver.solve(b);
  return {std::move(y), solver.iterations()};
}

constexpr int whole = Eigen::Lower | Eigen::Upper;
using Unpreconditioned = Eigen::IdentityPreconditioner;

}  // namespace

WORSTCASE_TARGET(target, "krylov") {
  target.describe("Eigen's Krylov solvers on a diagonally scaled sparse system A y = b");
  const auto solve =
      target.choice<Solution (*)(const Sparse&, const Eigen::VectorXd&, double, int)>(
          "solver", {{"cg", solve_by<Eigen::ConjugateGradient<Sparse, whole, Unpreconditioned>>},
                     {"bicgstab", solve_by<Eigen::BiCGSTAB<Sparse, Unpreconditioned>>},
                     {"minres", solve_by<Eigen::MINRES<Sparse, whole, Unpreconditioned>>}});
  const std::string matrix = target.parameter("matrix", "laplacian");
  const int n = target.parameter("n", 36, 1, 100000);
  const double tolerance = target.parameter("tolerance", 1e-3, 0.0, 1.0);
  const int iterations = target.parameter("max_iterations", 10000, 1);

  Sparse A = matrix == "laplacian" ? laplacian(n) : matrix == "beam" ? beam(n) : from_file(matrix);
  scale_by_diagonal(A);
  // The paper's base point, whose solution r lies in the unit cube.
  Random random(1);
  Eigen::VectorXd r(A.rows());
  for (double& entry : r) entry = random.uniform();
  const auto b = target.vector("b", static_cast<int>(A.rows())).start(Eigen::VectorXd(A * r));

  const auto solution = [=](const Point& point) {
    const Solution solved = solve(A, point[b], tolerance, iterations);
    point.record("y", solved.y);
    point.record("iterations", solved.iterations);
    return solved.y;
  };
  target
      .objective("squared-norm", [=](const Point& point) { return solution(point).squaredNorm(); })
      .describe("|y|^2, whose noise Moré and Wild measure");
  target
      .objective("residual",
                 [=](const Point& point) {
                   const Eigen::VectorXd rhs = point[b];
                   if (rhs.isZero(0)) return rejected;
                   return (rhs - A * solution(point)).norm() / rhs.norm();
                 })
      .describe("|b - A y| / |b|, which the solver takes to be under its tolerance");
}

}  // namespace worstcase
