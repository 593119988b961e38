// QR factorizations: how well they reveal rank (Higham, 1993, section 5.5), and how orthogonal
// their Q is (Higham, Accuracy and Stability, chapter 19).
#include "catalogue.hpp"
#include "factorizations/householder.hpp"

namespace worstcase {
namespace {

template <class T>
T dot(const T* x, const T* y, int n) {
  T sum = 0;
  for (int i = 0; i < n; ++i) sum += x[i] * y[i];
  return sum;
}

/// Divides x by its largest entry if its squares would underflow or overflow, and returns the
/// divisor.
template <class T>
T make_squares_safe(T* x, int n) {
  using Limits = std::numeric_limits<T>;
  const T squares = dot(x, x, n);
  if (squares > Limits::min() / Limits::epsilon() && squares < Limits::max()) return 1;
  const T scale = norm_max(View<T>(x, n, 1));
  if (scale == 0) return 1;
  for (int i = 0; i < n; ++i) x[i] /= scale;
  return scale;
}

}  // namespace

template <class T>
Householder<T>::Householder(ScratchMatrix<T> A, bool column_pivoting)
    : factors_(std::move(A)), tau_(factors_.cols()) {
  for (int k = 0; k < factors_.cols(); ++k) {
    if (column_pivoting) bring_largest_column(k);
    form_reflector(k);
    for (int j = k + 1; j < factors_.cols(); ++j) reflect(k, &factors_(0, j));
  }
}

template <class T>
void Householder<T>::bring_largest_column(int k) {
  const auto squares = [&](int j) {
    return dot(&factors_(k, j), &factors_(k, j), factors_.rows() - k);
  };
  detail::swap_columns(factors_, k, argmax_abs(k, factors_.cols(), squares).index);
}

template <class T>
void Householder<T>::form_reflector(int k) {
  const int m = factors_.rows() - k;
  if (m == 1) return;
  T* const x = &factors_(k, k);
  const T scale = make_squares_safe(x, m);
  const T norm = sqrt(dot(x, x, m));
  if (norm == 0) return;
  const T beta = x[0] < 0 ? norm : -norm;
  tau_(k) = (beta - x[0]) / beta;
  for (int i = 1; i < m; ++i) x[i] /= x[0] - beta;
  x[0] = beta * scale;
}

template <class T>
void Householder<T>::reflect(int k, T* column) const {
  const int m = factors_.rows();
  const T* const v = &factors_(0, k);
  const T weight = tau_(k) * (column[k] + dot(v + k + 1, column + k + 1, m - k - 1));
  column[k] -= weight;
  for (int i = k + 1; i < m; ++i) column[i] -= weight * v[i];
}

template <class T>
ScratchMatrix<T> Householder<T>::R() const {
  ScratchMatrix<T> R(factors_.cols(), factors_.cols());
  for (int j = 0; j < R.cols(); ++j) {
    for (int i = 0; i <= j; ++i) R(i, j) = factors_(i, j);
  }
  return R;
}

template <class T>
ScratchMatrix<T> Householder<T>::Q() const {
  ScratchMatrix<T> Q(factors_.rows(), factors_.cols());
  for (int j = 0; j < Q.cols(); ++j) {
    Q(j, j) = 1;
    for (int k = j; k >= 0; --k) reflect(k, &Q(0, j));
  }
  return Q;
}

template class Householder<double>;
template class Householder<Number>;

namespace {

enum class Method { householder, classical, modified };

template <class T>
using Factors = std::tuple<ScratchMatrix<T>, ScratchMatrix<T>>;

/// The classical method projects the original column, and the modified one what is left of it.
template <class T>
Factors<T> gram_schmidt(const ScratchMatrix<T>& A, Method method) {
  const int m = A.rows();
  ScratchMatrix<T> Q = A;
  ScratchMatrix<T> R(A.cols(), A.cols());
  for (int j = 0; j < A.cols(); ++j) {
    T* const q = &Q(0, j);
    for (int k = 0; k < j; ++k) {
      R(k, j) = dot(&Q(0, k), method == Method::classical ? &A(0, j) : q, m);
      for (int i = 0; i < m; ++i) q[i] -= R(k, j) * Q(i, k);
    }
    const T scale = make_squares_safe(q, m);
    const T norm = sqrt(dot(q, q, m));
    for (int i = 0; i < m; ++i) q[i] /= norm;
    R(j, j) = norm * scale;
  }
  return {std::move(Q), std::move(R)};
}

template <class T>
Factors<T> factor(const ScratchMatrix<T>& A, Method method) {
  if (method != Method::householder) return gram_schmidt(A, method);
  const Householder<T> qr(A, false);
  return {qr.Q(), qr.R()};
}

}  // namespace

WORSTCASE_TARGET(target, "qr-factorization") {
  target.describe("Householder QR against classical and modified Gram-Schmidt");
  const int n = target.parameter("n", 4, 1, largest_order);
  const auto method = target.choice<Method>("method", {{"householder", Method::householder},
                                                       {"classical", Method::classical},
                                                       {"modified", Method::modified}});
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);

  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    return factor<T>(point[a], method);
  };
  const auto measure = [=](bool of_orthogonality) {
    return [=](const auto& point, const auto& factors) {
      const auto& Q = std::get<0>(factors);
      const auto& R = std::get<1>(factors);
      point.record("Q", Q);
      point.record("R", R);
      return if_well_posed(point, a, max_cond, [&] {
        return of_orthogonality ? orthogonality_loss(Q) : factorization_residual(point[a], Q, R);
      });
    };
  };
  const auto orthogonality = target.measured_objective("orthogonality", algorithm, measure(true))
                                 .describe("|Q'Q - I| in the 1-norm");
  if (method == Method::householder) orthogonality.fails_above(stability_threshold(target, n));
  target.measured_objective("residual", algorithm, measure(false))
      .describe("|A - QR| / |A| in the 1-norm")
      .fails_above(stability_threshold(target, n));
}

WORSTCASE_TARGET(target, "qr-rank") {
  target.describe("How far the diagonal of R can be from revealing the smallest singular value");
  const int n = target.parameter("n", 4, 1, largest_costly_order);
  const bool pivoting = target.choice<bool>("pivot", {{"none", false}, {"column", true}});
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);

  const auto gap = [=]<class T>(const BasicPoint<T>& point) {
    return if_well_posed(point, a, max_cond, [&] {
      const ScratchMatrix<T> R = Householder<T>(point[a], pivoting).R();
      point.record("R", R);
      T least = abs(R(0, 0));
      for (int i = 1; i < n; ++i) least = minimum(least, abs(R(i, i)));
      return finite_ratio(least, smallest_singular_value(R));
    });
  };
  target.generic_objective("gap", gap)
      .describe("The smallest |r_ii| over the smallest singular value")
      .tolerance(exact_tolerance(target));
}

}  // namespace worstcase
