// The estimators that do not run in lanes.
#include "estimators/one_norm.hpp"

#include <worstcase/numerics/openblas.hpp>

#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

using Signs = ScratchMatrix<int>;

/// Whether column j of S is parallel to one of the first `count` columns of `others`.
bool is_parallel(const Signs& S, int j, const Signs& others, int count) {
  for (int k = 0; k < count; ++k) {
    int product = 0;
    for (int i = 0; i < S.rows(); ++i) product += S(i, j) * others(i, k);
    if (std::abs(product) == S.rows()) return true;
  }
  return false;
}

/// Draws new signs for the columns that would repeat another's work. A small matrix may not have
/// enough different columns to offer.
void make_distinct(Signs& S, const Signs& old, Random& random) {
  constexpr int most_draws = 32;
  for (int j = 0; j < S.cols(); ++j) {
    for (int draw = 0; draw < most_draws; ++draw) {
      if (!is_parallel(S, j, S, j) && !is_parallel(S, j, old, old.cols())) break;
      for (int i = 0; i < S.rows(); ++i) S(i, j) = random.chance(0.5) ? 1 : -1;
    }
  }
}

/// Sets S to the signs of Y, and tells whether any column is new against `old`.
template <class T>
bool take_new_signs(const ScratchMatrix<T>& Y, Signs& S, const Signs& old) {
  for (int k = 0; k < Y.size(); ++k) S(k) = Y(k) < 0 ? -1 : 1;
  for (int j = 0; j < S.cols(); ++j) {
    if (!is_parallel(S, j, old, old.cols())) return true;
  }
  return false;
}

/// The largest entry in each row of |inv(A') S|.
template <class T>
ScratchVector<T> gradient_sizes(const Lu<T>& lu, const Signs& S) {
  ScratchMatrix<T> Z = S;
  ScratchVector<T> h(S.rows());
  for (int j = 0; j < S.cols(); ++j) {
    lu.solve_transposed(&Z(0, j));
    for (int i = 0; i < S.rows(); ++i) h(i) = maximum(h(i), abs(Z(i, j)));
  }
  return h;
}

/// Fills `units` with the unused indices of largest h, as far as they go. Returns false if the
/// very largest have all been used.
template <class T>
bool choose_units(const ScratchVector<T>& h, ScratchVector<int>& used, ScratchVector<int>& units) {
  ScratchVector<int> seen(h.size());
  int chosen = 0;
  for (int rank = 0; rank < h.size() && chosen < units.size(); ++rank) {
    if (rank == units.size() && chosen == 0) break;
    int next = -1;
    for (int i = 0; i < h.size(); ++i) {
      if (seen(i) == 0 && (next < 0 || h(i) > h(next))) next = i;
    }
    seen(next) = 1;
    if (std::exchange(used(next), 1) == 0) units(chosen++) = next;
  }
  return chosen > 0;
}

}  // namespace

template <class T>
T block_estimate(const Lu<T>& lu) {
  constexpr int most_rounds = 5;
  const int n = lu.order();
  const int t = std::min(n, 2);
  Random random(1);
  Signs S(n, t);
  std::fill_n(S.data(), S.size(), 1);
  make_distinct(S, Signs(n, t), random);
  ScratchMatrix<T> X(n, t);
  for (int k = 0; k < X.size(); ++k) X(k) = T(S(k)) / n;

  Signs old(n, t);
  ScratchVector<int> used(n);
  ScratchVector<int> units(t);
  T estimate = 0;
  for (int round = 1;; ++round) {
    for (int j = 0; j < t; ++j) lu.solve(&X(0, j));
    const auto best = argmax_abs(0, t, [&](int j) { return norm_1(View<T>(&X(0, j), n, 1)); });
    if (round > 1 && best.magnitude <= estimate) return estimate;
    estimate = best.magnitude;
    if (round > most_rounds || !take_new_signs(X, S, old)) return estimate;
    make_distinct(S, old, random);
    old = S;
    const ScratchVector<T> h = gradient_sizes(lu, S);
    if (round > 1 && norm_max(h) == h(units(best.index))) return estimate;
    if (!choose_units(h, used, units)) return estimate;
    X = ScratchMatrix<T>(n, t);
    for (int j = 0; j < t; ++j) X(units(j), j) = 1;
  }
}

template double block_estimate(const Lu<double>&);
template Number block_estimate(const Lu<Number>&);

double lapack_estimate(View<double> A) {
  const int n = A.rows();
  ScratchMatrix<double> factors = A;
  ScratchVector<double> work(4 * Eigen::Index{n});
  ScratchVector<int> integers(n);
  int info = 0;
  openblas().dgetrf(&n, &n, factors.data(), &n, integers.data(), &info);
  if (info != 0) return HUGE_VAL;
  const double norm = norm_1(A);
  if (!isfinite(norm) || !isfinite(norm_max(factors))) return HUGE_VAL;
  double reciprocal = 0;
  openblas().dgecon("1", &n, factors.data(), &n, &norm, &reciprocal, work.data(), integers.data(),
                    &info, 1);
  return 1 / reciprocal;
}

double eigen_estimate(View<double> A) {
  thread_local Eigen::PartialPivLU<Eigen::MatrixXd> lu;
  return 1 / lu.compute(Eigen::Map<const Eigen::MatrixXd>(A.data(), A.rows(), A.cols())).rcond();
}

}  // namespace worstcase
