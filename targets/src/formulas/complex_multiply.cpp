// The product of complex matrices in three real multiplications (Higham, 1993, section 5.4).
#include "catalogue.hpp"
#include "matrix_algebra.hpp"

namespace worstcase {
namespace {

/// A = A1 + i A2 and B = B1 + i B2.
template <class T>
struct Operands {
  ScratchMatrix<T> A1, A2, B1, B2;

  Operands(const BasicPoint<T>& point, const ComplexMatrixInput& a, const ComplexMatrixInput& b)
      : A1(point.real(a)), A2(point.imag(a)), B1(point.real(b)), B2(point.imag(b)) {}

  ScratchMatrix<T> imaginary_by_3m() const { return (A1 + A2) * (B1 + B2) - A1 * B1 - A2 * B2; }
  ScratchMatrix<T> imaginary_conventionally() const { return A1 * B2 + A2 * B1; }

  /// The imaginary part of A B less C, in extra precision.
  ScratchMatrix<T> imaginary_less(const ScratchMatrix<T>& C) const {
    ScratchMatrix<T> E = C;
    for (int j = 0; j < C.cols(); ++j) {
      for (int i = 0; i < C.rows(); ++i) {
        Accumulator<T> sum(-C(i, j));
        for (int k = 0; k < A1.cols(); ++k) {
          sum.add_product(A1(i, k), B2(k, j));
          sum.add_product(A2(i, k), B1(k, j));
        }
        E(i, j) = sum.value();
      }
    }
    return E;
  }

  /// What the imaginary part's norm could be without cancellation.
  T imaginary_bound() const { return norm_inf(A1) * norm_inf(B2) + norm_inf(A2) * norm_inf(B1); }
};

}  // namespace

WORSTCASE_TARGET(target, "complex-multiply") {
  target.describe("The imaginary part of a complex matrix product by the 3M method");
  const int n = target.parameter("n", 4, 1, largest_costly_order);
  const double max_cond = condition_limit(target);
  const auto a = target.complex_matrix("A", n, n);
  const auto b = target.complex_matrix("B", n, n);

  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    const Operands<T> operands(point, a, b);
    return std::tuple(operands.imaginary_by_3m(), operands.imaginary_conventionally());
  };
  const auto measure = [=](bool against_exact) {
    return [=]<class T>(const BasicPoint<T>& point, const auto& products) -> T {
      const Operands<T> operands(point, a, b);
      const ScratchMatrix<T>& fast = std::get<0>(products);
      const ScratchMatrix<T>& usual = std::get<1>(products);
      const T size = norm_inf(operands.imaginary_less(ScratchMatrix<T>(n, n)));
      if (size == 0) return rejected;
      // Where the imaginary part cancels, no method could get it right.
      const T condition = operands.imaginary_bound() / size;
      point.record("imaginary", fast);
      point.record("condition", condition);
      return capped(condition, max_cond, [&] {
        return against_exact ? finite_ratio(norm_inf(operands.imaginary_less(fast)), size)
                             : finite_ratio(norm_inf(fast - usual), norm_inf(usual));
      });
    };
  };
  target.measured_objective("difference", algorithm, measure(false))
      .describe("The relative difference from the conventional product in the infinity norm");
  target.measured_objective("error", algorithm, measure(true))
      .describe("The relative error in the infinity norm");
}

}  // namespace worstcase
