#include <worstcase/numerics/test_matrices.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace worstcase {
namespace {

using std::numbers::pi;

/// Point j of n, evenly spaced on [0, 1].
double node(int j, int n) {
  return n == 1 ? 0.0 : static_cast<double>(j - 1) / (n - 1);
}

double kahan(int i, int j, int /*n*/) {
  constexpr double theta = 1.2;
  if (i > j) return 0;
  return std::pow(std::sin(theta), i - 1) * (i == j ? 1 : -std::cos(theta));
}

double pascal(int i, int j, int /*n*/) {
  double binomial = 1;
  for (int k = 1; k < i; ++k) binomial = binomial * (j - 1 + k) / k;
  return binomial;
}

const std::array matrices{
    TestMatrix{"identity", "the identity", [](int i, int j, int) { return i == j ? 1.0 : 0.0; }},
    TestMatrix{"alternating", "diag(1, -1, 1, ...)",
               [](int i, int j, int) { return i != j ? 0.0 : (i % 2 == 1 ? 1.0 : -1.0); }},
    TestMatrix{"ones", "every entry 1", [](int, int, int) { return 1.0; }},
    TestMatrix{"zeros", "every entry 0", [](int, int, int) { return 0.0; }},
    TestMatrix{"linspace", "each column evenly spaced on [-1, 1]",
               [](int i, int, int n) { return 2 * node(i, n) - 1; }},
    TestMatrix{"sine", "2 / sqrt(2n + 1) sin(2 i j pi / (2n + 1)), orthogonal",
               [](int i, int j, int n) {
                 return 2 / std::sqrt(2.0 * n + 1) * std::sin(2.0 * i * j * pi / (2 * n + 1));
               }},
    TestMatrix{"cosine", "cos((i - 1)(j - 1) pi / (n - 1))",
               [](int i, int j, int n) {
                 return std::cos((i - 1.0) * (j - 1) * pi / std::max(n - 1, 1));
               }},
    TestMatrix{"hilbert", "1 / (i + j - 1)", [](int i, int j, int) { return 1.0 / (i + j - 1); }},
    TestMatrix{"vandermonde", "((j - 1) / (n - 1))^(i - 1)",
               [](int i, int j, int n) -> double { return std::pow(node(j, n), i - 1); }},
    TestMatrix{"kahan", "Kahan's upper triangular matrix, with angle 1.2", kahan},
    TestMatrix{"pascal", "binomial(i + j - 2, i - 1)", pascal},
    TestMatrix{"lehmer", "min(i, j) / max(i, j)",
               [](int i, int j, int) { return 1.0 * std::min(i, j) / std::max(i, j); }},
    TestMatrix{"minij", "min(i, j)", [](int i, int j, int) { return 1.0 * std::min(i, j); }},
    TestMatrix{"frank", "n + 1 - max(i, j), upper Hessenberg",
               [](int i, int j, int n) { return j < i - 1 ? 0.0 : n + 1.0 - std::max(i, j); }},
    TestMatrix{"fiedler", "|i - j|", [](int i, int j, int) { return 1.0 * std::abs(i - j); }},
    TestMatrix{"parter", "1 / (i - j + 1/2)", [](int i, int j, int) { return 1 / (i - j + 0.5); }},
    TestMatrix{"kms", "2^-|i - j|",
               [](int i, int j, int) { return std::ldexp(1.0, -std::abs(i - j)); }},
    TestMatrix{"moler", "min(i, j) - 2, and i on the diagonal",
               [](int i, int j, int) { return i == j ? 1.0 * i : std::min(i, j) - 2.0; }},
    TestMatrix{"second-difference", "tridiagonal with -1, 2, -1", [](int i, int j, int) {
                 return i == j ? 2.0 : (std::abs(i - j) == 1 ? -1.0 : 0.0);
               }}};

}  // namespace

std::span<const TestMatrix> test_matrices() {
  return matrices;
}

std::optional<Array> test_matrix(std::string_view name, int rows, int cols) {
  for (const TestMatrix& matrix : matrices) {
    if (matrix.name != name) continue;
    Array A = Array::zeros(rows, cols);
    for (int j = 0; j < cols; ++j) {
      for (int i = 0; i < rows; ++i) A(i, j) = matrix.entry(i + 1, j + 1, std::max(rows, cols));
    }
    return A;
  }
  return std::nullopt;
}

}  // namespace worstcase
