// Gaussian elimination, for every generic scalar. Include <worstcase/objectives.hpp> instead.
#pragma once

#include <cmath>
#include <limits>

#include <worstcase/scalar.hpp>

namespace worstcase {

enum class Pivoting { none, partial, rook, complete };

namespace detail {

using std::abs;
using std::isfinite;

/// The plugin API's `rejected`.
inline constexpr double unfair = -std::numeric_limits<double>::infinity();

template <class T>
struct Pivot {
  IndexOf<T> row;
  IndexOf<T> col;
  T magnitude;

  /// Moves to entry (i, j), in the lanes of `mask`, if that is strictly larger.
  MaskOf<T> consider(const View<T>& A, int i, int j, const MaskOf<T>& mask = true) {
    const T candidate = abs(A(i, j));
    const MaskOf<T> better = mask && candidate > magnitude;
    row = select(better, IndexOf<T>(i), row);
    col = select(better, IndexOf<T>(j), col);
    magnitude = select(better, candidate, magnitude);
    return better;
  }
};

template <class T>
Pivot<T> partial_pivot(const View<T>& A, int k) {
  const Largest<T> largest = argmax_abs(k, A.rows(), [&](int i) -> const T& { return A(i, k); });
  return {largest.index, k, largest.magnitude};
}

template <class T>
Pivot<T> complete_pivot(const View<T>& A, int k) {
  Pivot<T> pivot = partial_pivot(A, k);
  for (int j = k + 1; j < A.cols(); ++j) {
    for (int i = k; i < A.rows(); ++i) pivot.consider(A, i, j);
  }
  return pivot;
}

/// Searches a column, then a row, and so on, until an entry is the largest in both.
template <class T>
Pivot<T> rook_pivot(const View<T>& A, int k) {
  const int n = A.rows();
  Pivot<T> pivot = partial_pivot(A, k);
  for (bool along_row = true;; along_row = !along_row) {
    const IndexOf<T> line = along_row ? pivot.row : pivot.col;
    const IndexOf<T> place = along_row ? pivot.col : pivot.row;
    MaskOf<T> moved = false;
    at_index(line, k, n, [&](int l, const MaskOf<T>& mask) {
      for (int m = k; m < n; ++m) {
        const MaskOf<T> other = mask && place != m;
        moved = pivot.consider(A, along_row ? l : m, along_row ? m : l, other) || moved;
      }
    });
    if (!any(moved)) return pivot;
  }
}

/// Swaps row k with a row at or below it, from column `first` on.
template <class T, int Cols>
void swap_rows(Scratch<T, Cols>& A, int k, const IndexOf<T>& row, int first = 0) {
  at_index(row, k + 1, A.rows(), [&](int i, const MaskOf<T>& mask) {
    for (int j = first; j < A.cols(); ++j) swap_if(mask, A(k, j), A(i, j));
  });
}

/// Swaps column k with a column at or to the right of it, from row `first` on.
template <class T>
void swap_columns(ScratchMatrix<T>& A, int k, const IndexOf<T>& col, int first = 0) {
  at_index(col, k + 1, A.cols(), [&](int j, const MaskOf<T>& mask) {
    for (int i = first; i < A.rows(); ++i) swap_if(mask, A(i, k), A(i, j));
  });
}

/// Step k: leaves the multipliers under the pivot A(k, k), and shows `observe` each entry of the
/// Schur complement. Inlined, so that what `observe` keeps can stay in a register.
template <class T, class Observe>
__attribute__((always_inline)) inline void eliminate(ScratchMatrix<T>& A, int k,
                                                     const Observe& observe) {
  const int n = A.rows();
  T* const l = &A(0, k);
  const T pivot = l[k];
  for (int i = k + 1; i < n; ++i) l[i] = l[i] / pivot;
  for (int j = k + 1; j < n; ++j) {
    T* const a = &A(0, j);
    const T u = a[k];
    for (int i = k + 1; i < n; ++i) {
      a[i] = a[i] - l[i] * u;
      observe(a[i]);
    }
  }
}

template <class T>
T norm_max(View<T> A) {
  if (A.size() == 0) return 0;
  T largest = abs(A(0));
  for (int k = 1; k < A.size(); ++k) largest = maximum(largest, abs(A(k)));
  return largest;
}

/// a / b, for a magnitude b; rejected if b is zero or the quotient is not finite.
template <class T>
T finite_ratio(const T& a, const T& b) {
  if (all(b == 0)) return unfair;
  const T ratio = a / b;
  return select(isfinite(ratio) && isfinite(b), ratio, T(unfair));
}

/// Elimination that keeps track of the largest entry.
template <class T>
class Growth {
 public:
  explicit Growth(View<T> A) : A_(A), initial_(abs(A(0))) {
    for (int k = 1; k < A.size(); ++k) initial_ = larger(initial_, abs(A(k)));
    largest_ = initial_;
  }

  /// Returns false at a zero pivot. Lanes divide by it instead, and are rejected at the end.
  bool step(int k, Pivoting pivoting) {
    if (pivoting == Pivoting::partial) {
      swap_rows(A_, k, partial_pivot(A_, k).row, k);
    } else if (pivoting != Pivoting::none) {
      const Pivot<T> pivot = pivoting == Pivoting::rook ? rook_pivot(A_, k) : complete_pivot(A_, k);
      swap_rows(A_, k, pivot.row, k);
      swap_columns(A_, k, pivot.col, k);
    }
    if constexpr (!LaneScalar<T>) {
      if (A_(k, k) == 0) return false;
    }
    T largest = largest_;
    eliminate(A_, k, [&](const T& entry) { largest = larger(largest, abs(entry)); });
    largest_ = largest;
    return true;
  }

  /// After the last step. A NaN, which `larger` passes over, has spread to the last pivot.
  T factor() const {
    return select(isfinite(A_(A_.size() - 1)), finite_ratio(largest_, initial_), T(unfair));
  }

 private:
  ScratchMatrix<T> A_;
  T initial_;
  T largest_;
};

/// At the default order the loops cost more than their bodies. With every bound a constant the
/// compiler unrolls them.
template <class T>
__attribute__((flatten)) T partial_growth_of_order_4(const T* entries) {
  Growth<T> growth(View<T>(entries, 4, 4));
  const bool completed = growth.step(0, Pivoting::partial) && growth.step(1, Pivoting::partial) &&
                         growth.step(2, Pivoting::partial);
  return completed ? growth.factor() : T(unfair);
}

template <class T>
T growth_factor(View<T> A, Pivoting pivoting) {
  if (A.size() == 0) return unfair;
  if constexpr (!std::is_same_v<T, Number>) {
    if (A.rows() == 4 && pivoting == Pivoting::partial) return partial_growth_of_order_4(A.data());
  }
  Growth<T> growth(A);
  for (int k = 0; k + 1 < A.rows(); ++k) {
    if (!growth.step(k, pivoting)) return unfair;
  }
  return growth.factor();
}

/// A square matrix factored with partial pivoting. As in LINPACK, a swap leaves the earlier
/// multipliers in place. Solving with a singular matrix gives entries that are not finite.
template <class T>
struct Lu {
  ScratchMatrix<T> factors;
  ScratchVector<IndexOf<T>> swaps;

  explicit Lu(View<T> A);
  int order() const { return factors.rows(); }
  /// x := inv(A) x, for a vector of n entries.
  void solve(T* x) const;
  /// x := inv(A') x, and its second half, which follows the solve with U'.
  void solve_transposed(T* x) const;
  void solve_transposed_lower(T* x) const;
  /// `scale` times the inverse.
  ScratchMatrix<T> inverse(const T& scale = 1) const;

 private:
  void swap_entries(T* x, int k) const {
    at_index(swaps(k), k + 1, order(),
             [&](int i, const MaskOf<T>& mask) { swap_if(mask, x[k], x[i]); });
  }
};

template <class T>
Lu<T>::Lu(View<T> A) : factors(A), swaps(A.rows()) {
  outlined<T>([&] {
    for (int k = 0; k + 1 < order(); ++k) {
      swaps(k) = partial_pivot(factors, k).row;
      swap_rows(factors, k, swaps(k), k);
      eliminate(factors, k, [](const T& /*entry*/) {});
    }
  });
}

template <class T>
void Lu<T>::solve(T* x) const {
  outlined<T>([&] {
    const int n = order();
    for (int k = 0; k + 1 < n; ++k) {
      swap_entries(x, k);
      const T known = x[k];
      for (int i = k + 1; i < n; ++i) x[i] = x[i] - factors(i, k) * known;
    }
    for (int k = n - 1; k >= 0; --k) {
      const T known = x[k] / factors(k, k);
      x[k] = known;
      for (int i = 0; i < k; ++i) x[i] = x[i] - factors(i, k) * known;
    }
  });
}

template <class T>
void Lu<T>::solve_transposed(T* x) const {
  outlined<T>([&] {
    for (int k = 0; k < order(); ++k) {
      T sum = x[k];
      for (int i = 0; i < k; ++i) sum = sum - factors(i, k) * x[i];
      x[k] = sum / factors(k, k);
    }
    solve_transposed_lower(x);
  });
}

template <class T>
void Lu<T>::solve_transposed_lower(T* x) const {
  for (int k = order() - 2; k >= 0; --k) {
    T sum = x[k];
    for (int i = k + 1; i < order(); ++i) sum = sum - factors(i, k) * x[i];
    x[k] = sum;
    swap_entries(x, k);
  }
}

template <class T>
ScratchMatrix<T> Lu<T>::inverse(const T& scale) const {
  ScratchMatrix<T> X(order(), order());
  for (int j = 0; j < order(); ++j) {
    X(j, j) = scale;
    solve(&X(0, j));
  }
  return X;
}

extern template Number norm_max(View<Number>);
extern template Number growth_factor(View<Number>, Pivoting);
extern template double growth_factor(View<double>, Pivoting);
extern template struct Lu<Number>;
extern template struct Lu<double>;

}  // namespace detail
}  // namespace worstcase
