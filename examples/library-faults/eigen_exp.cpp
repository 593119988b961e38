// How wrong is the matrix exponential, where the entries of A determine it to 12 digits?
#include <worstcase/plugin.hpp>

#include <unsupported/Eigen/MatrixFunctions>

namespace {

using Precise = Eigen::Matrix<long double, 3, 3>;

/// Taylor's series with scaling and squaring. It carries exp(A) - I, so that the small entries of
/// a scaled A are not rounded away beside the identity.
Precise reference(const Precise& A) {
  const int squarings = std::max(0, std::ilogb(A.norm()) + 5);
  const Precise B = A * std::ldexp(1.0L, -squarings);
  Precise E = Precise::Zero();
  for (int k = 14; k > 0; --k) E = (B + B * E) / k;
  for (int k = 0; k < squarings; ++k) E = 2 * E + E * E;
  return E + Precise::Identity();
}

/// The sum of the changes in X = exp(A) as each entry of A changes by a rounding error.
long double uncertainty(const Precise& A, const Precise& X) {
  long double sum = 0;
  for (int k = 0; k < A.size(); ++k) {
    Precise nearby = A;
    nearby(k) *= 1 + 0x1p-53L;
    sum += (reference(nearby) - X).norm();
  }
  return sum;
}

}  // namespace

WORSTCASE_TARGET(target, "eigen-exp") {
  target.describe("Eigen's exponential of 3x3 matrices");
  const auto a = target.matrix("A", 3, 3);
  const auto error = [=](const worstcase::Point& point) {
    const Eigen::Matrix3d A = point[a];
    if (A.isZero(0)) return worstcase::rejected;
    const Precise X = reference(A.cast<long double>());
    const long double size = X.norm();
    const bool in_range = size > 1e-3 && size < 1e100;
    if (!in_range || !(uncertainty(A.cast<long double>(), X) < 1e-12 * size)) {
      return worstcase::rejected;
    }
    const Eigen::Matrix3d computed = A.exp();
    point.record("computed", computed);
    return static_cast<double>((computed.cast<long double>() - X).norm() / size);
  };
  target.objective("error", error).fails_above(1e-6);
}
