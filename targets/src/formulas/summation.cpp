// Sums and sample variances (Higham, Accuracy and Stability, chapter 4 and section 1.9).
#include "catalogue.hpp"

namespace worstcase {
namespace {

constexpr int most_terms = 100000;

template <class T>
std::optional<T> unless_overflowed(const T& x) {
  return isfinite(x) ? std::optional<T>(x) : std::nullopt;
}

enum class Summation { recursive, pairwise, compensated };

template <class T>
T recursive_sum(const T* x, int n) {
  T sum = x[0];
  for (int i = 1; i < n; ++i) sum += x[i];
  return sum;
}

template <class T>
T pairwise_sum(const T* x, int n) {
  if (n == 1) return x[0];
  const int half = (n + 1) / 2;
  return pairwise_sum(x, half) + pairwise_sum(x + half, n - half);
}

/// Kahan's method: the rounding error of each addition is fed into the next.
template <class T>
T compensated_sum(const T* x, int n) {
  T sum = 0;
  T error = 0;
  for (int i = 0; i < n; ++i) {
    const T previous = sum;
    const T term = x[i] + error;
    sum = previous + term;
    error = (previous - sum) + term;
  }
  return sum;
}

enum class Variance { one_pass, two_pass, updating };

// Each of these gives the sum of the squared deviations from the mean.

template <class T>
T one_pass(const T* x, int n) {
  T squares = 0;
  for (int i = 0; i < n; ++i) squares += x[i] * x[i];
  const T sum = recursive_sum(x, n);
  return squares - sum * sum / n;
}

template <class T>
T two_pass(const T* x, int n) {
  const T mean = recursive_sum(x, n) / n;
  T squares = 0;
  for (int i = 0; i < n; ++i) squares += (x[i] - mean) * (x[i] - mean);
  return squares;
}

template <class T>
T updating(const T* x, int n) {
  T mean = x[0];
  T squares = 0;
  for (int k = 1; k < n; ++k) {
    const T deviation = x[k] - mean;
    mean += deviation / (k + 1);
    squares += k * (deviation * deviation) / (k + 1);
  }
  return squares;
}

}  // namespace

WORSTCASE_TARGET(target, "summation") {
  target.describe("Recursive, pairwise and compensated summation");
  const int n = target.parameter("n", 4, 1, most_terms);
  const auto method = target.choice<Summation>("method", {{"recursive", Summation::recursive},
                                                          {"pairwise", Summation::pairwise},
                                                          {"compensated", Summation::compensated}});
  const auto x = target.vector("x", n);

  const auto algorithm = [=]<class T>(const BasicPoint<T>& point) {
    const T* const terms = point[x].data();
    if (method == Summation::recursive) return unless_overflowed(recursive_sum(terms, n));
    if (method == Summation::pairwise) return unless_overflowed(pairwise_sum(terms, n));
    return unless_overflowed(compensated_sum(terms, n));
  };
  const auto measure = [=]<class T>(const BasicPoint<T>& point, const T& sum) {
    point.record("sum", sum);
    const T* const terms = point[x].data();
    Accumulator<T> error(-sum);
    for (int i = 0; i < n; ++i) error.add(terms[i]);
    return finite_ratio<T>(abs(error.value()), norm_1(point[x]));
  };
  target.measured_objective("backward-error", algorithm, measure)
      .describe("The error of the sum over the sum of the magnitudes")
      .fails_above(stability_threshold(target, n));
  target.algorithm(algorithm);
}

WORSTCASE_TARGET(target, "variance") {
  target.describe("The sample variance by the one-pass, two-pass and updating formulas");
  const int n = target.parameter("n", 4, 2, most_terms);
  const auto method = target.choice<Variance>("method", {{"one-pass", Variance::one_pass},
                                                         {"two-pass", Variance::two_pass},
                                                         {"updating", Variance::updating}});
  const auto x = target.vector("x", n);

  target.algorithm([=]<class T>(const BasicPoint<T>& point) {
    const T* const data = point[x].data();
    if (method == Variance::one_pass) return unless_overflowed<T>(one_pass(data, n) / (n - 1));
    if (method == Variance::two_pass) return unless_overflowed<T>(two_pass(data, n) / (n - 1));
    return unless_overflowed<T>(updating(data, n) / (n - 1));
  });
}

}  // namespace worstcase
