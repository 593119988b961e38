#include "validated/models/terms.hpp"

namespace worstcase {
namespace {

constexpr std::size_t max_symbols = 128;
constexpr std::uint64_t lowest_bits = 0x1111111111111111;

/// The multiplication adds up the exponents, whose sum is below 16, in the top four bits.
int degree(std::uint64_t monomial) {
  return static_cast<int>((monomial * lowest_bits) >> 60);
}

Interval monomial_range(std::uint64_t monomial) {
  if (monomial == 0) return 1;
  return {(monomial & lowest_bits) == 0 ? 0.0 : -1.0, 1};
}

Interval times(Interval factor, Interval x) {
  return factor == 1.0 ? x : factor * x;
}

}  // namespace

Interval constant_term(const Terms& a) {
  return !a.empty() && a.front().key == 0 ? a.front().coefficient : Interval();
}

void add_constant(Terms& a, Interval constant) {
  if (a.empty() || a.front().key != 0) a.insert(a.begin(), {0, 0.0});
  a.front().coefficient = a.front().coefficient + constant;
}

Terms combine(Interval alpha, const Terms& a, Interval beta, const Terms& b) {
  Terms sum;
  sum.reserve(a.size() + b.size() + 1);
  auto x = a.begin();
  auto y = b.begin();
  while (x != a.end() || y != b.end()) {
    const bool from_a = y == b.end() || (x != a.end() && x->key <= y->key);
    const bool from_b = x == a.end() || (y != b.end() && y->key <= x->key);
    Term term{from_a ? x->key : y->key, 0.0};
    if (from_a) term.coefficient = times(alpha, (x++)->coefficient);
    if (from_b) term.coefficient = term.coefficient + times(beta, (y++)->coefficient);
    if (term.coefficient != 0.0) sum.push_back(term);
  }
  return sum;
}

double deviation(const Terms& a) {
  Interval sum;
  for (const Term& term : a) {
    if (term.key != 0) sum = sum + Interval(0, term.coefficient.magnitude());
  }
  return sum.hi;
}

Interval linear_range(const Terms& a) {
  return constant_term(a) + Interval::within(deviation(a));
}

void append_symbol(Terms& a, std::uint64_t symbol, double radius) {
  if (a.size() >= max_symbols) {
    const auto kept = a.begin() + max_symbols / 2;
    std::stable_sort(a.begin() + 1, a.end(), [](const Term& x, const Term& y) {
      return x.coefficient.magnitude() > y.coefficient.magnitude();
    });
    radius = (Interval(0, radius) + Interval(0, deviation(Terms(kept, a.end())))).hi;
    a.erase(kept, a.end());
    std::stable_sort(a.begin(), a.end(),
                     [](const Term& x, const Term& y) { return x.key < y.key; });
  }
  if (radius == 0) return;
  a.push_back({symbol, std::isinf(radius) ? Interval::entire() : Interval(radius)});
}

std::uint64_t monomial_of(int variable) {
  return std::uint64_t{1} << (4 * variable);
}

Interval polynomial_range(const Terms& a) {
  Interval sum;
  for (const Term& term : a) sum = sum + term.coefficient * monomial_range(term.key);
  return sum;
}

Terms polynomial_product(const Terms& a, const Terms& b, int order) {
  Terms product;
  Terms row;
  Interval remainder;
  for (const Term& x : a) {
    row.clear();
    Interval beyond;
    for (const Term& y : b) {
      const std::uint64_t monomial = x.key + y.key;
      if (degree(monomial) <= order) {
        row.push_back({monomial, y.coefficient});
      } else {
        beyond = beyond + y.coefficient * monomial_range(monomial);
      }
    }
    product = combine(1, product, x.coefficient, row);
    remainder = remainder + x.coefficient * beyond;
  }
  add_constant(product, remainder);
  return product;
}

}  // namespace worstcase
