// The measures, compiled once for double and for Number.
#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include <worstcase/numerics/validated/reference.hpp>
#include <worstcase/objectives.hpp>

namespace worstcase::detail {
namespace {

Number square_root(const Number& a) {
  return sqrt(a);
}
using detail::square_root;

/// D itself, or the diagonal matrix that the vector D stands for.
template <class T>
ScratchMatrix<T> middle_factor(View<T> D, int rows, int cols) {
  if (D.rows() == rows && D.cols() == cols) return D;
  require_shape("D", D, std::min(rows, cols), 1);
  ScratchMatrix<T> diagonal(rows, cols);
  for (int i = 0; i < D.rows(); ++i) diagonal(i, i) = D(i);
  return diagonal;
}

template <class T>
T dot_columns(const View<T>& A, int p, int q) {
  T sum = 0;
  for (int i = 0; i < A.rows(); ++i) sum += A(i, p) * A(i, q);
  return sum;
}

/// Makes columns p and q orthogonal by a plane rotation. Returns whether they needed it.
template <class T>
bool orthogonalize(ScratchMatrix<T>& A, int p, int q, const T& tolerance) {
  const T alpha = dot_columns(A, p, p);
  const T beta = dot_columns(A, q, q);
  const T gamma = dot_columns(A, p, q);
  if (!(abs(gamma) > tolerance * square_root(alpha) * square_root(beta))) return false;
  const T zeta = (beta - alpha) / (2 * gamma);
  const T tangent = (zeta < 0 ? -1 : 1) / (abs(zeta) + square_root(1 + zeta * zeta));
  if (tangent == 0) return false;
  const T c = 1 / square_root(1 + tangent * tangent);
  const T s = c * tangent;
  for (int i = 0; i < A.rows(); ++i) {
    const T a = A(i, p);
    A(i, p) = c * a - s * A(i, q);
    A(i, q) = s * a + c * A(i, q);
  }
  return true;
}

// One-sided Jacobi (Hestenes), which unlike LAPACK's methods runs in any arithmetic.
template <class T>
ScratchVector<T> singular_values(View<T> input) {
  ScratchMatrix<T> A = input.rows() < input.cols() ? transposed(input) : ScratchMatrix<T>(input);
  const int n = A.cols();
  // A cosine of t between two columns changes their norms by a factor of at most 1 + t.
  const T tolerance = std::numeric_limits<T>::epsilon() * A.rows();
  constexpr int most_sweeps = 60;
  bool rotated = true;
  for (int sweep = 0; rotated && sweep < most_sweeps; ++sweep) {
    rotated = false;
    for (int p = 0; p < n; ++p) {
      for (int q = p + 1; q < n; ++q) rotated = orthogonalize(A, p, q, tolerance) || rotated;
    }
  }
  ScratchVector<T> sigma(n);
  for (int j = 0; j < n; ++j) sigma(j) = square_root(dot_columns(A, j, j));
  return sigma;
}

template <class T>
T least_entry(const View<T>& sigma) {
  T least = sigma(0);
  for (int j = 1; j < sigma.size(); ++j) least = minimum(least, sigma(j));
  return least;
}

/// Whether Jacobi's method in double, which squares the norms of columns and their ratios, may have
/// lost a singular value to underflow. Without extreme entries only cancellation gets that far.
bool may_have_underflowed(View<double> A, View<double> sigma) {
  return least_entry(sigma) < 0x1p-200 * std::max(1.0, norm_max(sigma)) &&
         2 * sigma.size() * extreme_exponent(A) > 200;
}

}  // namespace

void require_shape(const char* name, int has_rows, int has_cols, int rows, int cols) {
  if (has_rows == rows && has_cols == cols) return;
  throw std::invalid_argument(fmt::format("a measure needs {} to be {} by {}, but it is {} by {}",
                                          name, rows, cols, has_rows, has_cols));
}

double careful_growth_factor(View<double> A, Pivoting pivoting, double in_double) {
  if (has_moderate_entries(A)) return in_double;
  const double growth = precisely([&](View<Number> M) { return growth_factor(M, pivoting); }, A);
  return isfinite(growth) ? growth : unfair;
}

template <class T>
T smallest_singular_value(View<T> A) {
  const ScratchVector<T> sigma = singular_values(A);
  if constexpr (std::is_same_v<T, double>) {
    if (may_have_underflowed(A, sigma)) return precisely(smallest_singular_value<Number>, A);
  }
  return least_entry(sigma);
}

template <class T>
T condition_2(View<T> A) {
  const ScratchVector<T> sigma = singular_values(A);
  if constexpr (std::is_same_v<T, double>) {
    if (may_have_underflowed(A, sigma)) return precisely(condition_2<Number>, A);
  }
  const T least = least_entry(sigma);
  return least > 0 ? norm_max<T>(sigma) / least : T(infinity);
}

template <class T>
T componentwise_backward_error(View<T> A, View<T> x, View<T> b) {
  require_shape("x", x, A.cols(), b.cols());
  require_shape("b", b, A.rows(), b.cols());
  const ScratchMatrix<T> r = residual(b, A, x);
  T worst = 0;
  for (int j = 0; j < b.cols(); ++j) {
    for (int i = 0; i < b.rows(); ++i) {
      T size = abs(b(i, j));
      for (int k = 0; k < A.cols(); ++k) size += abs(A(i, k) * x(k, j));
      if (size != 0) worst = maximum(worst, abs(r(i, j)) / size);
    }
  }
  return worst;
}

template <class T>
T solution_error(View<T> A, View<T> x, View<T> b) {
  require_shape("A", A, A.rows(), A.rows());
  require_shape("b", b, A.rows(), b.cols());
  require_shape("x", x, b.rows(), b.cols());
  const Lu<T> lu(A);
  ScratchMatrix<T> solution = b;
  ScratchMatrix<T> error = residual(b, A, x);
  for (int j = 0; j < b.cols(); ++j) {
    lu.solve(&solution(0, j));
    lu.solve(&error(0, j));
  }
  const T size = norm_inf<T>(solution);
  if constexpr (std::is_same_v<T, double>) {
    // Moderate entries can still multiply up to a solution that is out of range.
    const bool in_range = size >= 0x1p-700 && size <= 0x1p700;
    if (!in_range && A.rows() * extreme_exponent(A) > 300) {
      return precisely(solution_error<Number>, A, x, b);
    }
  }
  return isfinite(size) ? relative(norm_inf<T>(error), size) : T(unfair);
}

template <class T>
T factorization_residual(View<T> A, View<T> X, View<T> D, View<T> Y) {
  require_shape("X", X, A.rows(), X.cols());
  require_shape("Y", Y, Y.rows(), A.cols());
  const ScratchMatrix<T> M = middle_factor(D, X.cols(), Y.rows());
  ScratchMatrix<T> R(A.rows(), A.cols());
  for (int j = 0; j < A.cols(); ++j) {
    ScratchVector<Accumulator<T>> My(M.rows());
    for (int l = 0; l < M.cols(); ++l) {
      for (int k = 0; k < M.rows(); ++k) My(k).add_product(M(k, l), Y(l, j));
    }
    for (int i = 0; i < A.rows(); ++i) {
      Accumulator<T> sum(-A(i, j));
      for (int k = 0; k < X.cols(); ++k) sum.add_product(X(i, k), My(k));
      R(i, j) = sum.value();
    }
  }
  return relative(norm_1<T>(R), norm_1(A));
}

template <class T>
T eigen_residual(View<T> A, View<T> V, View<T> D) {
  require_shape("A", A, V.rows(), V.rows());
  const ScratchMatrix<T> M = middle_factor(D, V.cols(), V.cols());
  ScratchMatrix<T> R(V.rows(), V.cols());
  for (int j = 0; j < V.cols(); ++j) {
    for (int i = 0; i < V.rows(); ++i) {
      Accumulator<T> sum;
      for (int k = 0; k < V.rows(); ++k) sum.add_product(A(i, k), V(k, j));
      for (int k = 0; k < V.cols(); ++k) sum.add_product(-V(i, k), M(k, j));
      R(i, j) = sum.value();
    }
  }
  return relative(norm_1<T>(R), norm_1(A) * norm_1(V));
}

#define WORSTCASE_COMPILED_MEASURES(T)                                   \
  WORSTCASE_MEASURES(template, T)                                        \
  template struct Lu<T>;                                                 \
  template T growth_factor(View<T>, Pivoting);                           \
  template T condition_2(View<T>);                                       \
  template T smallest_singular_value(View<T>);                           \
  template T componentwise_backward_error(View<T>, View<T>, View<T>);    \
  template T solution_error(View<T>, View<T>, View<T>);                  \
  template T factorization_residual(View<T>, View<T>, View<T>, View<T>); \
  template T eigen_residual(View<T>, View<T>, View<T>);
WORSTCASE_COMPILED_MEASURES(double)
WORSTCASE_COMPILED_MEASURES(Number)
template Number norm_max(View<Number>);

Number true_condition_1(View<Number> A) {
  return condition_1(A);
}

double true_condition_1(View<double> A) {
  require_shape("A", A, A.rows(), A.rows());
  // Below this order MPFR is the quicker; see benchmarks/verified_solve.cpp.
  constexpr int least_order = 4;
  if (const auto inverse =
          A.rows() >= least_order ? certified_inverse(A.data(), A.rows()) : std::nullopt) {
    const double condition = norm_1(A) * norm_1(View<double>(inverse->data(), A.rows(), A.rows()));
    if (isfinite(condition)) return condition;
  }
  return precisely(condition_1<Number>, A);
}

Number true_solution_error(View<Number> A, View<Number> x, View<Number> b) {
  return solution_error(A, x, b);
}

double true_solution_error(View<double> A, View<double> x, View<double> b) {
  const int n = A.rows();
  const auto is_vector = [&](View<double> v) { return v.rows() == n && v.cols() == 1; };
  if (A.cols() == n && is_vector(x) && is_vector(b)) {
    if (const auto error = certified_forward_error(A.data(), n, x.data(), b.data())) return *error;
  }
  return precisely(solution_error<Number>, A, x, b);
}

}  // namespace worstcase::detail
