// Handles to a target's inputs. Include <worstcase/plugin.hpp> rather than this.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

#include <worstcase/plugin.h>

namespace worstcase {
namespace detail {

struct InputDeclaration {
  wc_input input{};
  std::string name;
  std::string start_name;
  std::vector<double> start;
};

}  // namespace detail

/// A handle to an input, to be copied into objectives. Its setters restrict the input, and may be
/// called only in the body of the target.
template <int InputRank, bool IsComplex = false>
class Input {
 public:
  Input(detail::InputDeclaration& declaration, std::size_t offset)
      : declaration_(&declaration),
        offset_(offset),
        rows_(declaration.input.rows),
        cols_(declaration.input.cols) {}

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  /// Where the input begins among the entries of a point.
  std::size_t offset() const { return offset_; }

  /// Every entry lies in [lo, hi]. Entries that the structure makes zero are exempt.
  Input range(double lo, double hi) const {
    declaration_->input.lo = lo;
    declaration_->input.hi = hi;
    return with(WC_RANGE);
  }

  /// Every entry is zero or has a magnitude in [lo, hi]; by default 1e-30 to 1e30 in double.
  Input magnitudes(double lo, double hi) const {
    declaration_->input.smallest = lo;
    declaration_->input.largest = hi;
    return with(WC_MAGNITUDES);
  }

  Input symmetric() const { return with(WC_SYMMETRIC); }
  Input hermitian() const { return with(WC_HERMITIAN); }
  /// Symmetric (or Hermitian) and positive definite in exact arithmetic.
  Input positive_definite() const { return with(WC_POSITIVE_DEFINITE); }
  Input upper_triangular() const { return banded(0, cols_); }
  Input lower_triangular() const { return banded(rows_, 0); }
  /// Strictly increasing.
  Input increasing() const { return with(WC_INCREASING); }
  Input integer() const { return with(WC_INTEGER); }

  /// Zero outside `lower` subdiagonals and `upper` superdiagonals.
  Input banded(int lower, int upper) const {
    wc_input& input = declaration_->input;
    const bool narrowing = (input.flags & WC_BANDED) != 0;
    input.lower_band = narrowing ? std::min(input.lower_band, lower) : lower;
    input.upper_band = narrowing ? std::min(input.upper_band, upper) : upper;
    return with(WC_BANDED);
  }

  /// The default start: a name that `worstcase list` shows,
  Input start(const std::string& name) const {
    declaration_->start_name = name;
    return *this;
  }

  /// or the same value in every entry,
  Input start(double value) const { return start(Eigen::MatrixXd::Constant(rows_, cols_, value)); }

  /// or a vector's entries,
  Input start(std::initializer_list<double> values) const {
    const auto count = static_cast<Eigen::Index>(values.size());
    return start(Eigen::Map<const Eigen::VectorXd>(values.begin(), count));
  }

  /// or a matrix of the input's shape.
  template <class Derived>
  Input start(const Eigen::DenseBase<Derived>& values) const {
    if (values.rows() != rows_ || values.cols() != cols_) {
      throw std::invalid_argument("the start of input " + declaration_->name +
                                  " has another shape");
    }
    const auto& evaluated = values.eval();
    declaration_->start.clear();
    for (int j = 0; j < cols_; ++j) {
      for (int i = 0; i < rows_; ++i) {
        declaration_->start.push_back(std::real(evaluated(i, j)));
        if (IsComplex) declaration_->start.push_back(std::imag(evaluated(i, j)));
      }
    }
    return *this;
  }

 private:
  Input with(unsigned flag) const {
    declaration_->input.flags |= flag;
    return *this;
  }

  detail::InputDeclaration* declaration_;
  std::size_t offset_;
  int rows_;
  int cols_;
};

using MatrixInput = Input<WC_MATRIX>;
using VectorInput = Input<WC_VECTOR>;
using ScalarInput = Input<WC_SCALAR>;
using ComplexMatrixInput = Input<WC_MATRIX, true>;
using ComplexVectorInput = Input<WC_VECTOR, true>;
using ComplexScalarInput = Input<WC_SCALAR, true>;

}  // namespace worstcase
