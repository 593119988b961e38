// The inputs of one evaluation. Include <worstcase/plugin.hpp> rather than this.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <type_traits>
#include <vector>

#include <worstcase/detail/input.hpp>

namespace worstcase {
namespace detail {

/// Appends what is recorded of an entry: its value, or its real and imaginary parts.
template <class U>
void append_entry(std::vector<double>& data, const U& entry) {
  if constexpr (std::is_arithmetic_v<U>) {
    data.push_back(static_cast<double>(entry));
  } else if constexpr (requires { entry.approximation(); }) {
    data.push_back(entry.approximation());
  } else if constexpr (requires { entry.imag(); }) {
    append_entry(data, entry.real());
    append_entry(data, entry.imag());
  } else {
    data.push_back(static_cast<double>(entry));
  }
}

}  // namespace detail

/// The values of a target's inputs, in the scalar type T. Matrices and vectors are read-only views
/// that last for the evaluation; assign one to an Eigen matrix for a copy.
template <class T>
class BasicPoint {
 public:
  using Scalar = T;
  template <class U>
  using MatrixView = Eigen::Map<const Eigen::Matrix<U, Eigen::Dynamic, Eigen::Dynamic>>;
  template <class U>
  using VectorView = Eigen::Map<const Eigen::Matrix<U, Eigen::Dynamic, 1>>;

  explicit BasicPoint(const T* entries, wc_call* call = nullptr) : entries_(entries), call_(call) {}

  MatrixView<T> operator[](const MatrixInput& a) const { return {at(a), a.rows(), a.cols()}; }
  VectorView<T> operator[](const VectorInput& a) const { return {at(a), a.rows()}; }
  T operator[](const ScalarInput& a) const { return *at(a); }

  MatrixView<std::complex<T>> operator[](const ComplexMatrixInput& a) const {
    return {reinterpret_cast<const std::complex<T>*>(at(a)), a.rows(), a.cols()};
  }
  VectorView<std::complex<T>> operator[](const ComplexVectorInput& a) const {
    return {reinterpret_cast<const std::complex<T>*>(at(a)), a.rows()};
  }
  std::complex<T> operator[](const ComplexScalarInput& a) const { return {at(a)[0], at(a)[1]}; }

  /// The real and imaginary parts of a complex input, which is how generic code takes one.
  template <int InputRank>
  auto real(const Input<InputRank, true>& a) const {
    return part(a, 0);
  }
  template <int InputRank>
  auto imag(const Input<InputRank, true>& a) const {
    return part(a, 1);
  }

  /// Whether outputs are being kept: a guard for work that serves only `record`.
  bool recording() const { return call_ != nullptr && call_->record != nullptr; }

  /// Keeps a number, vector or matrix as a named output. Free except at the reported input.
  template <class Value>
  void record(const char* name, const Value& value) const {
    if (recording()) keep(name, value);
  }

 private:
  template <class Handle>
  const T* at(const Handle& a) const {
    return entries_ + a.offset();
  }

  template <class Handle>
  auto part(const Handle& a, int which) const {
    using Strides = Eigen::Stride<Eigen::Dynamic, 2>;
    using View = Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>, 0, Strides>;
    return View(at(a) + which, a.rows(), a.cols(), Strides(2 * Eigen::Index{a.rows()}, 2));
  }

  template <class Value>
  __attribute__((noinline, cold)) void keep(const char* name, const Value& value) const {
    std::vector<double> data;
    int rank = WC_SCALAR;
    int rows = 1;
    int cols = 1;
    if constexpr (requires { value.eval(); }) {
      const auto& matrix = value.eval();
      rank = Value::ColsAtCompileTime == 1 ? WC_VECTOR : WC_MATRIX;
      rows = static_cast<int>(matrix.rows());
      cols = static_cast<int>(matrix.cols());
      for (int j = 0; j < cols; ++j) {
        for (int i = 0; i < rows; ++i) detail::append_entry(data, matrix(i, j));
      }
    } else if constexpr (requires { value.begin(); }) {
      rank = WC_VECTOR;
      rows = static_cast<int>(value.size());
      for (const auto& entry : value) detail::append_entry(data, entry);
    } else {
      detail::append_entry(data, value);
    }
    const bool is_complex = data.size() > static_cast<std::size_t>(rows) * cols;
    call_->record(call_, name, rank, rows, cols, is_complex, data.data());
  }

  const T* entries_;
  wc_call* call_;
};

using Point = BasicPoint<double>;

}  // namespace worstcase
