// The kernels behind <worstcase/objectives.hpp>, which says what each measures.
//
// They take their operands to be of moderate size: operands.hpp sees to the others. Those that are
// only declared here are compiled for double and Number, and not for lanes.
#pragma once

#include <limits>

#include <worstcase/detail/accumulator.hpp>
#include <worstcase/detail/elimination.hpp>

namespace worstcase::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Throws std::invalid_argument, naming the operand, unless it is `rows` by `cols`.
void require_shape(const char* name, int has_rows, int has_cols, int rows, int cols);

template <class T>
void require_shape(const char* name, const View<T>& A, int rows, int cols) {
  if (A.rows() != rows || A.cols() != cols) require_shape(name, A.rows(), A.cols(), rows, cols);
}

template <class T>
T norm_1(View<T> A) {
  T norm = 0;
  for (int j = 0; j < A.cols(); ++j) {
    T sum = 0;
    for (int i = 0; i < A.rows(); ++i) sum += abs(A(i, j));
    norm = maximum(norm, sum);
  }
  return norm;
}

template <class T>
T norm_inf(View<T> A) {
  T norm = 0;
  for (int i = 0; i < A.rows(); ++i) {
    T sum = 0;
    for (int j = 0; j < A.cols(); ++j) sum += abs(A(i, j));
    norm = maximum(norm, sum);
  }
  return norm;
}

/// error / size. Nothing can be measured against a size of zero, and NaN stays a finding.
template <class T>
T relative(const T& error, const T& size) {
  const MaskOf<T> undefined = size == 0 && isfinite(error);
  if (all(undefined)) return unfair;
  return select(undefined, T(unfair), error / size);
}

template <class T>
ScratchMatrix<T> identity(int n) {
  ScratchMatrix<T> I(n, n);
  for (int i = 0; i < n; ++i) I(i, i) = 1;
  return I;
}

template <class T>
ScratchMatrix<T> transposed(View<T> A) {
  ScratchMatrix<T> B(A.cols(), A.rows());
  for (int j = 0; j < A.cols(); ++j) {
    for (int i = 0; i < A.rows(); ++i) B(j, i) = A(i, j);
  }
  return B;
}

/// B - A X, each entry accumulated in extra precision.
template <class T>
ScratchMatrix<T> residual(View<T> B, View<T> A, View<T> X) {
  return outlined<T>([&] {
    ScratchMatrix<T> R(B.rows(), B.cols(), uninitialized);
    for (int j = 0; j < B.cols(); ++j) {
      for (int i = 0; i < B.rows(); ++i) {
        Accumulator<T> sum(-B(i, j));
        for (int k = 0; k < A.cols(); ++k) sum.add_product(A(i, k), X(k, j));
        R(i, j) = -sum.value();
      }
    }
    return R;
  });
}

template <class T>
T backward_error(View<T> A, View<T> x, View<T> b) {
  require_shape("x", x, A.cols(), b.cols());
  require_shape("b", b, A.rows(), b.cols());
  return relative(norm_inf(residual(b, A, x)), norm_inf(A) * norm_inf(x) + norm_inf(b));
}

template <class T>
T right_inverse_residual(View<T> A, View<T> X) {
  require_shape("the other factor", X, A.cols(), A.rows());
  return relative(norm_inf(residual(identity<T>(A.rows()), A, X)), norm_inf(A) * norm_inf(X));
}

template <class T>
T inverse_residual(View<T> A, View<T> X) {
  require_shape("A", A, A.rows(), A.rows());
  require_shape("X", X, A.rows(), A.rows());
  const ScratchMatrix<T> I = identity<T>(A.rows());
  const T least = minimum(norm_inf(residual(I, A, X)), norm_inf(residual(I, X, A)));
  return relative(least, norm_inf(A) * norm_inf(X));
}

template <class T>
T factorization_residual(View<T> A, View<T> X, View<T> Y) {
  require_shape("X", X, A.rows(), X.cols());
  require_shape("Y", Y, X.cols(), A.cols());
  return relative(norm_1<T>(residual(A, X, Y)), norm_1(A));
}

template <class T>
T orthogonality_loss(View<T> Q) {
  return norm_1<T>(residual<T>(identity<T>(Q.cols()), transposed(Q), Q));
}

template <class T>
T condition_1(View<T> A) {
  require_shape("A", A, A.rows(), A.rows());
  const T norm = norm_1(A);
  // The inverse of a small matrix must not overflow before the condition number does.
  T scale = 1;
  if constexpr (!std::is_same_v<T, Number>) scale = select(norm < 1, T(0x1p-300), scale);
  const T condition = norm / scale * norm_1(Lu<T>(A).inverse(scale));
  return select(isfinite(condition), condition, T(infinity));
}

template <class T>
T forward_error(View<T> computed, View<T> exact) {
  require_shape("the reference", exact, computed.rows(), computed.cols());
  T error = 0;
  for (int k = 0; k < exact.size(); ++k) error = maximum(error, abs(computed(k) - exact(k)));
  const T size = norm_max(exact);
  return select(isfinite(size), relative(error, size), T(unfair));
}

template <class T>
T condition_2(View<T> A);
template <class T>
T smallest_singular_value(View<T> A);
template <class T>
T componentwise_backward_error(View<T> A, View<T> x, View<T> b);
template <class T>
T solution_error(View<T> A, View<T> x, View<T> b);
template <class T>
T factorization_residual(View<T> A, View<T> X, View<T> D, View<T> Y);
template <class T>
T eigen_residual(View<T> A, View<T> V, View<T> D);

double true_condition_1(View<double> A);
Number true_condition_1(View<Number> A);
double true_solution_error(View<double> A, View<double> x, View<double> b);
Number true_solution_error(View<Number> A, View<Number> x, View<Number> b);

Number ulp_error(View<Number> computed, View<Number> exact, double unit_roundoff);

#define WORSTCASE_MEASURES(instantiate, T)                          \
  instantiate T norm_1(View<T>);                                    \
  instantiate T norm_inf(View<T>);                                  \
  instantiate ScratchMatrix<T> residual(View<T>, View<T>, View<T>); \
  instantiate T backward_error(View<T>, View<T>, View<T>);          \
  instantiate T right_inverse_residual(View<T>, View<T>);           \
  instantiate T inverse_residual(View<T>, View<T>);                 \
  instantiate T factorization_residual(View<T>, View<T>, View<T>);  \
  instantiate T orthogonality_loss(View<T>);                        \
  instantiate T condition_1(View<T>);                               \
  instantiate T forward_error(View<T>, View<T>);
WORSTCASE_MEASURES(extern template, double)
WORSTCASE_MEASURES(extern template, Number)

}  // namespace worstcase::detail
