// Bjorck and Pereyra's solvers of Vandermonde systems, V_ij = x_j^i (Higham, 1993, section 5.2).
#include <worstcase/lanes.hpp>

#include "catalogue.hpp"

namespace worstcase {
namespace {

/// Solves V' a = f: Newton's divided differences, then their conversion to monomials.
template <class T>
ScratchVector<T> solve_dual(const T* x, ScratchVector<T> a) {
  const int last = a.size() - 1;
  for (int k = 0; k < last; ++k) {
    for (int j = last; j > k; --j) a(j) = (a(j) - a(j - 1)) / (x[j] - x[j - k - 1]);
  }
  for (int k = last - 1; k >= 0; --k) {
    for (int j = k; j < last; ++j) a(j) -= x[k] * a(j + 1);
  }
  return a;
}

/// Solves V z = f, by the transposes of the same steps.
template <class T>
ScratchVector<T> solve_primal(const T* x, ScratchVector<T> z) {
  const int last = z.size() - 1;
  for (int k = 0; k < last; ++k) {
    for (int j = last; j > k; --j) z(j) -= x[k] * z(j - 1);
  }
  for (int k = last - 1; k >= 0; --k) {
    for (int j = k + 1; j <= last; ++j) z(j) /= x[j] - x[j - k - 1];
    for (int j = k; j < last; ++j) z(j) -= z(j + 1);
  }
  return z;
}

template <class T>
struct Norms {
  T residual = 0;
  T matrix = 0;
};

/// The infinity norms of f - V' a, by Horner's rule in extra precision, and of V'.
template <class T>
Norms<T> dual_norms(const T* x, const T* f, const ScratchVector<T>& a) {
  const int n = a.size();
  const T farthest = norm_max(View<T>(x, n, 1));
  Norms<T> norms;
  ScratchVector<Accumulator<T>> p(n);
  for (int j = n - 1; j >= 0; --j) {
    norms.matrix = norms.matrix * farthest + 1;
    for (int i = 0; i < n; ++i) {
      p(i).multiply(x[i]);
      p(i).add(a(j));
    }
  }
  for (int i = 0; i < n; ++i) {
    p(i).add(-f[i]);
    norms.residual = maximum(norms.residual, abs(p(i).value()));
  }
  return norms;
}

/// The infinity norms of f - V z, in extra precision, and of V.
template <class T>
Norms<T> primal_norms(const T* x, const T* f, const ScratchVector<T>& z) {
  const int n = z.size();
  Norms<T> norms;
  ScratchVector<Accumulator<T>> terms = z;
  ScratchVector<T> powers(n);
  for (int j = 0; j < n; ++j) powers(j) = 1;
  for (int i = 0; i < n; ++i) {
    Accumulator<T> sum(-f[i]);
    T row_sum = 0;
    for (int j = 0; j < n; ++j) {
      sum.add(terms(j));
      terms(j).multiply(x[j]);
      row_sum += powers(j);
      powers(j) *= abs(x[j]);
    }
    norms.residual = maximum(norms.residual, abs(sum.value()));
    norms.matrix = maximum(norms.matrix, row_sum);
  }
  return norms;
}

}  // namespace

WORSTCASE_TARGET(target, "bjorck-pereyra") {
  target.describe("Bjorck and Pereyra's fast solvers of Vandermonde systems");
  const int n = target.parameter("n", 25, 1, largest_order);
  const bool dual = target.choice<bool>("form", {{"dual", true}, {"primal", false}});
  const auto nodes = target.vector("nodes", n).increasing();
  const auto f = target.vector("f", n);

  const auto solve = [=](const auto& x, const auto& rhs) {
    using T = typename std::remove_cvref_t<decltype(x)>::Scalar;
    return dual ? solve_dual<T>(x.data(), rhs) : solve_primal<T>(x.data(), rhs);
  };
  // A solution that underflows is as unfair as one that overflows, and is marked like one.
  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    ScratchVector<T> a = solve(point[nodes], point[f]);
    a(0) = select(norm_max(a) < std::numeric_limits<T>::min(), T(HUGE_VAL), a(0));
    return a;
  };

  const auto backward = [=]<class T>(const BasicPoint<T>& point, const ScratchVector<T>& a) {
    point.record("solution", a);
    const T* const x = point[nodes].data();
    const Norms<T> norms =
        dual ? dual_norms(x, point[f].data(), a) : primal_norms(x, point[f].data(), a);
    return finite_ratio<T>(norms.residual, norms.matrix * norm_max(a) + norm_max(point[f]));
  };
  target.measured_objective("backward-error", algorithm, backward)
      .describe("|f - M a| / (|M| |a| + |f|) in the infinity norm, where M is V' (dual) or V")
      .lanes();

  const auto forward = [=]<class T>(const BasicPoint<T>& point, const ScratchVector<T>& a) -> T {
    point.record("solution", a);
    if (!isfinite(norm_max(a))) return rejected;
    return finite_or_rejected<T>(forward_error(a, solve, point[nodes], point[f]));
  };
  target.measured_objective("forward-error", algorithm, forward)
      .describe("The relative error of the solution in the infinity norm");
}

}  // namespace worstcase
