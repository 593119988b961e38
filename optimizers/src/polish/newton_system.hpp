// The linear algebra of a Newton step.
#pragma once

#include <span>
#include <vector>

namespace worstcase::polish {

/// Solves (H + shift D) x = b by Cholesky's method, for a symmetric H and a positive diagonal D.
/// Rows and vectors are stride() long, and padded with zeros.
class NewtonSystem {
 public:
  explicit NewtonSystem(std::vector<double> D);

  int stride() const { return stride_; }
  /// H by rows, for the caller to fill. Its upper triangle is used.
  double* hessian() { return H_.data(); }

  /// Returns false if H + shift D is not positive definite.
  bool factor(double shift);
  /// Overwrites b with x, after a factorization that succeeded.
  void solve(std::span<double> b);

  /// The multiply-adds so far, by a fixed model.
  double algebra() const { return algebra_; }

 private:
  double* row(std::vector<double>& matrix, int i) const;
  int factor_rows(double shift);
  void substitute(std::span<double> b);

  int m_;
  int stride_;
  std::vector<double> D_;
  std::vector<double> H_;
  std::vector<double> R_;  ///< Upper triangular, with R'R = H + shift D.
  double algebra_ = 0;
};

}  // namespace worstcase::polish
