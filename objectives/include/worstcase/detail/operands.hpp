// How the measures of <worstcase/objectives.hpp> take arguments of every form and size.
#pragma once

#include <algorithm>
#include <functional>

#include <worstcase/detail/measures.hpp>

namespace worstcase::detail {

/// The value of `formula` in MPFR, at a precision that is raised until a bound on its error is
/// small enough; rejected if it never is. The first spans terms from 2^-exponent to 2^exponent.
double settled(const std::function<Number()>& formula, int exponent = 0);

/// The same of `error(reference())`, where the reference is a user's. Throws Refusal if that is
/// partly computed in a built-in type.
double settled_error(const std::function<Number(View<Number>)>& error,
                     const std::function<ScratchMatrix<Number>()>& reference, int exponent);

/// The largest |e| for which an entry is about 2^e.
int extreme_exponent(View<double> A);

/// Whether products of three such magnitudes, and their rounding errors, stay in range. What is
/// not finite is no better off in MPFR.
template <class T>
MaskOf<T> is_moderate(const T& magnitude) {
  return (magnitude >= 0x1p-300 && magnitude <= 0x1p300) || magnitude == 0 || !isfinite(magnitude);
}

template <class T>
MaskOf<T> has_moderate_entries(const View<T>& A) {
  MaskOf<T> moderate = true;
  for (int k = 0; k < A.size(); ++k) moderate = moderate && is_moderate<T>(abs(A(k)));
  return moderate;
}

/// `kernel(operands...)` in MPFR.
template <class Kernel, class... Operands>
double precisely(const Kernel& kernel, const Operands&... operands) {
  return settled([&] { return kernel(View<Number>(ScratchMatrix<Number>(operands))...); },
                 std::max({extreme_exponent(operands)...}));
}

template <class T>
ScratchMatrix<double> lane_of(const View<T>& A, int lane) {
  ScratchMatrix<double> B(A.rows(), A.cols(), uninitialized);
  for (int k = 0; k < A.size(); ++k) B(k) = A(k).values[lane];
  return B;
}

/// `kernel(operands...)`, in MPFR if an entry is so large or small that doubles would not do.
/// Lanes that need that, or a kernel that is not written for them, are measured one at a time.
/// A kernel that is written for them must be normwise, and of degree at most two in its operands.
template <class T, bool InLanes, class Kernel, class... Operands>
T safely(const Kernel& kernel, const Operands&... operands) {
  if constexpr (std::is_same_v<T, Number>) {
    return kernel(View<T>(operands)...);
  } else {
    if constexpr (InLanes) {
      if (all((is_moderate(norm_max<T>(operands)) && ...))) {
        // What underflows among the smaller entries changes such a measure by under 2^-470.
        T value = kernel(View<T>(operands)...);
        const MaskOf<T> tiny = abs(value) < 0x1p-400;
        if (!any(tiny) || all(!tiny || (has_moderate_entries<T>(operands) && ...))) return value;
      }
    } else if constexpr (!LaneScalar<T>) {
      if ((has_moderate_entries<T>(operands) && ...)) return kernel(View<T>(operands)...);
    }
    const auto slowly = [&]() __attribute__((noinline)) {
      if constexpr (LaneScalar<T>) {
        T result = 0;
        for (int lane = 0; lane < T::width; ++lane) {
          result.values[lane] = safely<double, InLanes>(kernel, lane_of<T>(operands, lane)...);
        }
        return result;
      } else {
        return precisely(kernel, operands...);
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

/// A condition number that does not settle is that of a singular matrix.
template <class T>
T infinite_if_rejected(const T& condition) {
  if constexpr (std::is_same_v<T, Number>) {
    return condition;
  } else {
    return select(condition == unfair, T(infinity), condition);
  }
}

/// For a matrix on which elimination in double may have overflowed or underflowed.
double careful_growth_factor(View<double> A, Pivoting pivoting, double in_double);

/// Only a rejection, or a matrix that may be tiny, is worth a look at the sizes of the entries.
template <class T>
T growth_factor_at_any_scale(View<T> A, Pivoting pivoting) {
  T growth = growth_factor(A, pivoting);
  if constexpr (!std::is_same_v<T, Number>) {
    if (A.size() == 0) return growth;
    const MaskOf<T> doubtful = growth == unfair || abs(A(0)) + abs(A(A.size() - 1)) < 0x1p-300;
    if (!any(doubtful)) return growth;
    if constexpr (LaneScalar<T>) {
      for (int lane = 0; lane < T::width; ++lane) {
        if (doubtful.bits[lane] == 0) continue;
        growth.values[lane] =
            careful_growth_factor(lane_of(A, lane), pivoting, growth.values[lane]);
      }
    } else {
      growth = careful_growth_factor(A, pivoting, growth);
    }
  }
  return growth;
}

/// `kernel(computed, formula(inputs...))` in MPFR, or in the arithmetic that is measuring already.
template <class Kernel, class Computed, class Formula, class... Inputs>
auto against_reference(const Kernel& kernel, const Computed& computed, const Formula& formula,
                       const Inputs&... inputs) {
  static_assert(!LaneScalar<ScalarOf<Computed, Inputs...>>, "an MPFR reference has no lanes");
  const auto reference = [&] {
    return ScratchMatrix<Number>(dense<Number>(formula(convert<Number>(inputs)...)));
  };
  const auto error = [&](View<Number> exact) { return kernel(dense<Number>(computed), exact); };
  if constexpr (std::is_same_v<ScalarOf<Computed, Inputs...>, Number>) {
    return error(reference());
  } else {
    return settled_error(error, reference,
                         std::max({0, extreme_exponent(dense<double>(inputs))...}));
  }
}

}  // namespace worstcase::detail
