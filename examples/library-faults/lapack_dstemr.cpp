// Is the first eigenvalue of a symmetric 2x2 matrix the smallest, as LAPACK promises?
#include <worstcase/plugin.hpp>

#include <lapacke.h>

namespace {

double first_by_dstemr(const Eigen::Vector2d& diagonal, double off_diagonal) {
  double d[2] = {diagonal(0), diagonal(1)};
  double e[2] = {off_diagonal, 0};
  double eigenvalues[2] = {};
  double vectors[4];
  lapack_int support[4];
  lapack_int found = 0;
  lapack_logical relative_accuracy = 0;
  const lapack_int info = LAPACKE_dstemr(LAPACK_COL_MAJOR, 'V', 'I', 2, d, e, 0, 0, 1, 1, &found,
                                         eigenvalues, vectors, 2, 2, support, &relative_accuracy);
  return info == 0 && found == 1 ? eigenvalues[0] : NAN;
}

double first_by_dsyev(const Eigen::Vector2d& d, double off_diagonal) {
  double A[4] = {d(0), off_diagonal, off_diagonal, d(1)};
  double eigenvalues[2] = {};
  return LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', 2, A, 2, eigenvalues) == 0 ? eigenvalues[0]
                                                                              : NAN;
}

}  // namespace

WORSTCASE_TARGET(target, "lapack-dstemr") {
  target.describe("LAPACK's smallest eigenvalue of a symmetric tridiagonal 2x2 matrix");
  const auto first = target.choice<decltype(&first_by_dsyev)>(
      "solver", {{"dstemr", first_by_dstemr}, {"dsyev", first_by_dsyev}});
  const auto diagonal = target.vector("d", 2);
  const auto off_diagonal = target.scalar("e");
  const auto error = [=](const worstcase::Point& point) {
    const Eigen::Vector2d d = point[diagonal];
    const double e = point[off_diagonal];
    const double centre = (d(0) + d(1)) / 2;
    const double radius = std::hypot((d(0) - d(1)) / 2, e);
    const double norm = std::abs(centre) + radius;
    if (norm == 0) return worstcase::rejected;
    return std::abs(first(d, e) - (centre - radius)) / norm;
  };
  target.objective("error", error).fails_above(1e-12);
}
