// The kernels behind <worstcase/objectives.hpp>, which says what each measures.
//
// They take their operands to be of moderate size: `safely` sees to the others. Those that are
// only declared here do not run in lanes.
#pragma once

#include <algorithm>
#include <functional>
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

/// The value of `formula` in MPFR, at a precision that is raised until the value settles; rejected
/// if it never does. Two precisions agree on a wrong value if both lose a small term entirely, so
/// the first is chosen to span terms from 2^-exponent to 2^exponent.
double settled(const std::function<Number()>& formula, int exponent = 0);

/// The largest |e| for which an entry is about 2^e.
int extreme_exponent(View<double> A);

/// Ends an evaluation in lanes, to have its candidates evaluated one by one.
[[noreturn]] void leave_lanes();

/// Whether products of three such magnitudes, and their rounding errors, stay in range. What is
/// not finite is no better off in MPFR.
template <class T>
MaskOf<T> is_moderate(const T& magnitude) {
  return (magnitude >= 0x1p-300 && magnitude <= 0x1p300) || magnitude == 0 || !isfinite(magnitude);
}

/// `kernel(operands...)`, in MPFR if an operand is so large or small that doubles would not do.
template <class T, class Kernel, class... Operands>
T safely(const Kernel& kernel, const Operands&... operands) {
  if constexpr (std::is_same_v<T, Number>) {
    return kernel(View<T>(operands)...);
  } else {
    if (all((is_moderate(norm_max<T>(operands)) && ...))) return kernel(View<T>(operands)...);
    if constexpr (LaneScalar<T>) {
      leave_lanes();
    } else {
      return settled([&] { return kernel(View<Number>(ScratchMatrix<Number>(operands))...); });
    }
  }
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
T condition_1(View<T> A) {
  require_shape("A", A, A.rows(), A.rows());
  const T condition = norm_1(A) * norm_1(Lu<T>(A).inverse());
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
T factorization_residual(View<T> A, View<T> X, View<T> Y);
template <class T>
T factorization_residual(View<T> A, View<T> X, View<T> D, View<T> Y);
template <class T>
T eigen_residual(View<T> A, View<T> V, View<T> D);
template <class T>
T orthogonality_loss(View<T> Q);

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
  instantiate T condition_1(View<T>);                               \
  instantiate T forward_error(View<T>, View<T>);
WORSTCASE_MEASURES(extern template, double)
WORSTCASE_MEASURES(extern template, Number)

// How the public functions take their arguments.

template <class Value>
auto scalar_of(const Value& value) {
  if constexpr (MatrixValue<Value>) {
    return scalar_of(typename Value::Scalar());
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return 0.0;
  } else {
    static_assert(LaneScalar<Value> || std::is_same_v<Value, Number>,
                  "the measures take real numbers: pass the real and imaginary parts");
    return value;
  }
}

/// The scalar in which arguments are measured: double, unless one of them is generic.
template <class... Values>
using ScalarOf = decltype((scalar_of(std::declval<Values>()) + ...));

/// A matrix, an expression or a number as a View<T>, copied only if it must be.
template <class T, class Value>
auto dense(const Value& value) {
  if constexpr (!MatrixValue<Value>) {
    ScratchMatrix<T> matrix(1, 1);
    matrix(0) = value;
    return matrix;
  } else if constexpr (is_packed<Value> && std::is_same_v<typename Value::Scalar, T>) {
    return View<T>(value.data(), value.rows(), value.cols());
  } else {
    return ScratchMatrix<T>(value);
  }
}

/// `kernel` applied to the arguments, whatever their form and size.
template <class Kernel, class... Values>
auto measure(const Kernel& kernel, const Values&... values) {
  using T = ScalarOf<Values...>;
  return safely<T>(kernel, dense<T>(values)...);
}

/// `kernel(computed, formula(inputs...))` in MPFR, or in the arithmetic that is measuring already.
template <class Kernel, class Computed, class Formula, class... Inputs>
auto against_reference(const Kernel& kernel, const Computed& computed, const Formula& formula,
                       const Inputs&... inputs) {
  const auto error = [&] {
    return kernel(dense<Number>(computed), dense<Number>(formula(convert<Number>(inputs)...)));
  };
  if constexpr (std::is_same_v<ScalarOf<Computed, Inputs...>, Number>) {
    return error();
  } else {
    return settled(error, std::max({0, extreme_exponent(dense<double>(inputs))...}));
  }
}

}  // namespace worstcase::detail
