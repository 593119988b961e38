// Sums, products and blocks of scratch matrices, rounded as the textbook loops round them.
#pragma once

#include <worstcase/scalar.hpp>

namespace worstcase {

template <class T>
ScratchMatrix<T> operator+(const ScratchMatrix<T>& A, const ScratchMatrix<T>& B) {
  return outlined<T>([&] {
    ScratchMatrix<T> C(A.rows(), A.cols(), detail::uninitialized);
    for (int k = 0; k < C.size(); ++k) C(k) = A(k) + B(k);
    return C;
  });
}

template <class T>
ScratchMatrix<T> operator-(const ScratchMatrix<T>& A, const ScratchMatrix<T>& B) {
  return outlined<T>([&] {
    ScratchMatrix<T> C(A.rows(), A.cols(), detail::uninitialized);
    for (int k = 0; k < C.size(); ++k) C(k) = A(k) - B(k);
    return C;
  });
}

template <class T>
ScratchMatrix<T> operator*(const ScratchMatrix<T>& A, const ScratchMatrix<T>& B) {
  return outlined<T>([&] {
    ScratchMatrix<T> C(A.rows(), B.cols(), detail::uninitialized);
    for (int j = 0; j < B.cols(); ++j) {
      for (int i = 0; i < A.rows(); ++i) {
        T sum = A(i, 0) * B(0, j);
        for (int k = 1; k < A.cols(); ++k) sum += A(i, k) * B(k, j);
        C(i, j) = sum;
      }
    }
    return C;
  });
}

/// The four blocks of a matrix: of Scratch, or of the scalars of a 2 by 2 one.
template <class Block>
struct Blocks {
  Block b11, b12, b21, b22;
};

template <class T>
ScratchMatrix<T> block(const ScratchMatrix<T>& A, int top, int left, int rows, int cols) {
  return outlined<T>([&] {
    ScratchMatrix<T> B(rows, cols, detail::uninitialized);
    for (int j = 0; j < cols; ++j) {
      for (int i = 0; i < rows; ++i) B(i, j) = A(top + i, left + j);
    }
    return B;
  });
}

/// Splits the rows and the columns in half; the second half takes an odd one.
template <class T>
Blocks<ScratchMatrix<T>> split(const ScratchMatrix<T>& A) {
  const int r = A.rows() / 2;
  const int c = A.cols() / 2;
  return {block(A, 0, 0, r, c), block(A, 0, c, r, A.cols() - c), block(A, r, 0, A.rows() - r, c),
          block(A, r, c, A.rows() - r, A.cols() - c)};
}

template <class T>
ScratchMatrix<T> join(const Blocks<ScratchMatrix<T>>& B) {
  return outlined<T>([&] {
    const int r = B.b11.rows();
    const int c = B.b11.cols();
    ScratchMatrix<T> A(r + B.b22.rows(), c + B.b22.cols(), detail::uninitialized);
    for (int j = 0; j < A.cols(); ++j) {
      const T* upper = j < c ? &B.b11(0, j) : &B.b12(0, j - c);
      const T* lower = j < c ? &B.b21(0, j) : &B.b22(0, j - c);
      for (int i = 0; i < A.rows(); ++i) A(i, j) = i < r ? upper[i] : lower[i - r];
    }
    return A;
  });
}

}  // namespace worstcase
