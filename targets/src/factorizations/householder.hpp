// Householder QR factorization, for double and Number.
#pragma once

#include <worstcase/scalar.hpp>

namespace worstcase {

/// A = Q R for a matrix with no more columns than rows, or A P = Q R with column pivoting, under
/// which the first column of largest norm comes next.
template <class T>
class Householder {
 public:
  Householder(ScratchMatrix<T> A, bool column_pivoting);

  /// The square triangular factor, and as many columns of Q.
  ScratchMatrix<T> R() const;
  ScratchMatrix<T> Q() const;

 private:
  void bring_largest_column(int k);
  void form_reflector(int k);
  void reflect(int k, T* column) const;

  /// R, and under it the vectors v of the reflectors I - tau v v', whose leading 1 is implied.
  ScratchMatrix<T> factors_;
  ScratchVector<T> tau_;
};

extern template class Householder<double>;
extern template class Householder<Number>;

}  // namespace worstcase
