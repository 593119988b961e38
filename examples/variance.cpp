#include <worstcase/generic.hpp>

WORSTCASE_TARGET(target, "textbook-variance") {
  const auto x = target.vector("x", 5);
  target.algorithm([=]<class T>(const worstcase::BasicPoint<T>& point) -> T {
    const T sum = point[x].sum();
    return (point[x].squaredNorm() - sum * sum / 5) / 4;
  });
}
