// Matrices of a generic scalar, and the primitives that generic algorithms share.
//
// A generic scalar T is double, Number, or a few candidates side by side (<worstcase/lanes.hpp>).
// Lanes cannot branch on a value, so code that is to run in them decides through these primitives.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <tuple>
#include <type_traits>
#include <utility>

#include <worstcase/detail/scratch.hpp>
#include <worstcase/number.hpp>

template <>
struct Eigen::NumTraits<worstcase::Number> : Eigen::GenericNumTraits<worstcase::Number> {
  // Not enumerators: Eigen adds these to those of other enumerations, which C++20 deprecates.
  static constexpr int IsInteger = 0;
  static constexpr int IsSigned = 1;
  static constexpr int IsComplex = 0;
  static constexpr int RequireInitialization = 1;
  static constexpr int ReadCost = 1;
  static constexpr int AddCost = 20;
  static constexpr int MulCost = 20;
  static worstcase::Number dummy_precision() { return epsilon() * 4096; }
};

namespace worstcase {

template <class T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;
template <class T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

template <class T>
concept LaneScalar = requires {
  typename T::LaneMask;
};

/// What comparing two T gives: a bool, or one in each lane. Masks combine with &&, || and !.
template <class T>
using MaskOf = decltype(std::declval<T>() < std::declval<T>());

/// An index that depends on values of T: an int, or one in each lane.
template <class T>
using IndexOf = std::conditional_t<LaneScalar<T>, T, int>;

inline bool any(bool mask) {
  return mask;
}

inline bool all(bool mask) {
  return mask;
}

/// `mask ? a : b`.
template <class T>
T select(bool mask, const T& a, const T& b) {
  return mask ? a : b;
}

template <class T>
void swap_if(bool mask, T& a, T& b) {
  if (mask) std::swap(a, b);
}

/// Indexes by a computed index: calls `visit(i, mask)` for the i in [first, last) that `index`
/// holds, with the mask of the lanes that hold it. `visit` must change no other lane.
template <class Visit>
void at_index(int index, int first, int last, const Visit& visit) {
  if (first <= index && index < last) visit(index, true);
}

template <class T>
struct Largest {
  IndexOf<T> index;
  T magnitude;
};

/// The first i in [first, last), which is not empty, that maximizes |entry(i)|.
template <class Entry>
auto argmax_abs(int first, int last, const Entry& entry) {
  using std::abs;
  using T = std::remove_cvref_t<decltype(entry(first))>;
  Largest<T> best{first, abs(entry(first))};
  for (int i = first + 1; i < last; ++i) {
    const T magnitude = abs(entry(i));
    const MaskOf<T> better = magnitude > best.magnitude;
    best.index = select(better, IndexOf<T>(i), best.index);
    best.magnitude = select(better, magnitude, best.magnitude);
  }
  return best;
}

/// Returns `body()`. All that an objective calls in lanes is inlined, so as to be compiled for the
/// lanes' instruction set; this keeps a recursive or much-called function apart, and as fast.
template <class T, class Body>
auto outlined(const Body& body) {
  if constexpr (LaneScalar<T>) {
    return T::run(body);
  } else {
    return body();
  }
}

namespace detail {

/// An Eigen matrix or expression, or scratch storage.
template <class Value>
concept MatrixValue = requires(const Value& value) {
  value.eval();
};

/// A value with its scalars as `To`. What holds no scalar passes unchanged.
template <class To, class Value>
auto convert(const Value& value) {
  if constexpr (std::is_same_v<Value, Number> && std::is_same_v<To, double>) {
    return value.approximation();
  } else if constexpr (std::is_floating_point_v<Value>) {
    return To(value);
  } else if constexpr (MatrixValue<Value>) {
    using Entry = decltype(convert<To>(std::declval<typename Value::Scalar>()));
    constexpr int cols = Value::ColsAtCompileTime == 1 ? 1 : Eigen::Dynamic;
    using Result =
        std::conditional_t<std::is_base_of_v<View<typename Value::Scalar>, Value>,
                           Scratch<Entry, cols>, Eigen::Matrix<Entry, Eigen::Dynamic, cols>>;
    const auto& matrix = value.eval();
    Result result(matrix.rows(), matrix.cols());
    for (int j = 0; j < matrix.cols(); ++j) {
      for (int i = 0; i < matrix.rows(); ++i) result(i, j) = convert<To>(matrix(i, j));
    }
    return result;
  } else if constexpr (requires { std::tuple_size<Value>::value; }) {
    return std::apply([](const auto&... parts) { return std::tuple(convert<To>(parts)...); },
                      value);
  } else {
    return value;
  }
}

}  // namespace detail
}  // namespace worstcase
