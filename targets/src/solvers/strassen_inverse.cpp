// Strassen's fast matrix inversion (Higham, 1993, section 5.1).
#include <worstcase/lanes.hpp>

#include "catalogue.hpp"
#include "matrix_algebra.hpp"

namespace worstcase {
namespace {

/// The product of two block matrices in seven multiplications.
template <class Block, class Multiply>
Blocks<Block> seven_products(const Blocks<Block>& A, const Blocks<Block>& B,
                             const Multiply& times) {
  const Block P1 = times(A.b11 + A.b22, B.b11 + B.b22);
  const Block P2 = times(A.b21 + A.b22, B.b11);
  const Block P3 = times(A.b11, B.b12 - B.b22);
  const Block P4 = times(A.b22, B.b21 - B.b11);
  const Block P5 = times(A.b11 + A.b12, B.b22);
  const Block P6 = times(A.b21 - A.b11, B.b11 + B.b12);
  const Block P7 = times(A.b12 - A.b22, B.b21 + B.b22);
  return {P1 + P4 - P5 + P7, P3 + P5, P2 + P4, P1 + P3 - P2 + P6};
}

template <class T>
ScratchMatrix<T> strassen_product_2(const ScratchMatrix<T>& A, const ScratchMatrix<T>& B) {
  const Blocks<T> entries = seven_products<T>({A(0), A(2), A(1), A(3)}, {B(0), B(2), B(1), B(3)},
                                              [](const T& a, const T& b) { return a * b; });
  ScratchMatrix<T> C(2, 2, detail::uninitialized);
  C(0, 0) = entries.b11;
  C(0, 1) = entries.b12;
  C(1, 0) = entries.b21;
  C(1, 1) = entries.b22;
  return C;
}

/// Strassen's product, recursing for as long as all the dimensions are even.
template <class T>
ScratchMatrix<T> strassen_product(const ScratchMatrix<T>& A, const ScratchMatrix<T>& B) {
  if (A.rows() % 2 != 0 || A.cols() % 2 != 0 || B.cols() % 2 != 0) return A * B;
  if (A.size() == 4 && B.size() == 4) return outlined<T>([&] { return strassen_product_2(A, B); });
  return join(seven_products(split(A), split(B), strassen_product<T>));
}

template <class T>
ScratchMatrix<T> strassen_inverse(const ScratchMatrix<T>& matrix, int levels, bool fast_products) {
  using M = ScratchMatrix<T>;
  if (levels == 0 || matrix.rows() == 1) {
    return outlined<T>([&] { return Lu<T>(matrix).inverse(); });
  }
  const auto times = fast_products ? strassen_product<T> : operator*<T>;
  const Blocks<M> A = split(matrix);
  const M P1 = strassen_inverse(A.b11, levels - 1, fast_products);
  const M P2 = times(A.b21, P1);
  const M P3 = times(P1, A.b12);
  const M P4 = times(A.b21, P3);
  const M P5 = P4 - A.b22;
  const M P6 = strassen_inverse(P5, levels - 1, fast_products);
  M C12 = times(P3, P6);
  M C21 = times(P6, P2);
  M C11 = P1 - times(P3, C21);
  M C22 = M(P6.rows(), P6.cols()) - P6;
  return join(Blocks<M>{std::move(C11), std::move(C12), std::move(C21), std::move(C22)});
}

/// Keeps the recursion, which only moves blocks about, from being inlined into lanes.
template <class T>
__attribute__((noinline)) ScratchMatrix<T> invert(const ScratchMatrix<T>& A, int levels,
                                                  bool fast_products) {
  return strassen_inverse(A, levels, fast_products);
}

}  // namespace

WORSTCASE_TARGET(target, "strassen-inverse") {
  target.describe("Strassen's fast matrix inversion");
  const int n = target.parameter("n", 4, 1, largest_order);
  const bool fast_products =
      target.choice<bool>("multiply", {{"strassen", true}, {"conventional", false}});
  const bool definite = target.choice<bool>("structure", {{"general", false}, {"spd", true}});
  const int levels = target.parameter("levels", 1, 0, 10);
  const double max_cond = condition_limit(target);
  const auto a = target.matrix("A", n, n);
  if (definite) a.positive_definite();

  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    return invert<T>(point[a], levels, fast_products);
  };
  const auto measure = [=](const auto& point, const auto& C) {
    point.record("C", C);
    return if_well_posed(point, a, max_cond, [&] { return inverse_residual(point[a], C); });
  };
  target.measured_objective("residual", algorithm, measure)
      .describe("min(|AC - I|, |CA - I|) / (|A| |C|) in the infinity norm, for the computed C")
      .lanes();
}

}  // namespace worstcase
