// Matrices of a generic scalar, and the primitives that generic algorithms share.
#pragma once

#include <Eigen/Core>

#include <worstcase/number.hpp>

template <>
struct Eigen::NumTraits<worstcase::Number> : Eigen::GenericNumTraits<worstcase::Number> {
  enum { IsInteger = 0, IsSigned = 1, RequireInitialization = 1, AddCost = 20, MulCost = 20 };
  static worstcase::Number dummy_precision() { return epsilon() * 4096; }
};

namespace worstcase {

template <class T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;
template <class T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

}  // namespace worstcase
