// How the measures of <worstcase/objectives.hpp> take arguments of every form and size.
#pragma once

#include <algorithm>
#include <functional>

#include <worstcase/detail/measures.hpp>

namespace worstcase::detail {

/// The value of `formula` in MPFR, at a precision that is raised until the value settles; rejected
/// if it never does. Two precisions agree on a wrong value if both lose a small term entirely, so
/// the first is chosen to span terms from 2^-exponent to 2^exponent.
double settled(const std::function<Number()>& formula, int exponent = 0);

/// The largest |e| for which an entry is about 2^e.
int extreme_exponent(View<double> A);

/// Whether products of three such magnitudes, and their rounding errors, stay in range. What is
/// not finite is no better off in MPFR.
template <class T>
MaskOf<T> is_moderate(const T& magnitude) {
  return (magnitude >= 0x1p-300 && magnitude <= 0x1p300) || magnitude == 0 || !isfinite(magnitude);
}

template <class T>
ScratchMatrix<double> lane_of(const View<T>& A, int lane) {
  ScratchMatrix<double> B(A.rows(), A.cols(), uninitialized);
  for (int k = 0; k < A.size(); ++k) B(k) = A(k).values[lane];
  return B;
}

/// `kernel(operands...)`, in MPFR if an operand is so large or small that doubles would not do.
/// Lanes that need that, or a kernel that is not written for them, are measured one at a time.
template <class T, bool InLanes, class Kernel, class... Operands>
T safely(const Kernel& kernel, const Operands&... operands) {
  if constexpr (std::is_same_v<T, Number>) {
    return kernel(View<T>(operands)...);
  } else {
    if constexpr (InLanes || !LaneScalar<T>) {
      if (all((is_moderate(norm_max<T>(operands)) && ...))) return kernel(View<T>(operands)...);
    }
    const auto slowly = [&]() __attribute__((noinline)) {
      if constexpr (LaneScalar<T>) {
        T result = 0;
        for (int lane = 0; lane < T::width; ++lane) {
          result.values[lane] = safely<double, false>(kernel, lane_of<T>(operands, lane)...);
        }
        return result;
      } else {
        return settled([&] { return kernel(View<Number>(ScratchMatrix<Number>(operands))...); });
      }
    };
    return slowly();
  }
}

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

template <class... Values>
struct CommonScalar {
  using Type = decltype((scalar_of(std::declval<Values>()) + ...));
};

/// The scalar in which arguments are measured: double, unless one of them is generic.
template <class... Values>
using ScalarOf = typename CommonScalar<Values...>::Type;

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
template <bool InLanes = true, class Kernel, class... Values>
auto measure(const Kernel& kernel, const Values&... values) {
  using T = ScalarOf<Values...>;
  return safely<T, InLanes>(kernel, dense<T>(values)...);
}

/// `kernel(computed, formula(inputs...))` in MPFR, or in the arithmetic that is measuring already.
template <class Kernel, class Computed, class Formula, class... Inputs>
auto against_reference(const Kernel& kernel, const Computed& computed, const Formula& formula,
                       const Inputs&... inputs) {
  static_assert(!LaneScalar<ScalarOf<Computed, Inputs...>>, "an MPFR reference has no lanes");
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
