// Sparse sums with interval coefficients: the body of mean-value, affine and Taylor forms.
#pragma once

#include <cstdint>
#include <vector>

#include <worstcase/numerics/validated/interval.hpp>

namespace worstcase {

/// A key names a symbol in [-1, 1], or a monomial in such symbols; key 0 is the constant 1.
struct Term {
  std::uint64_t key;
  Interval coefficient;
};

/// Sorted by key. Terms stand for a quantity if, at each point of the box, the quantity equals
/// their sum for some choice of the coefficients. Rounding errors therefore only widen
/// coefficients, and the width of the constant term is the remainder.
using Terms = std::vector<Term>;

Interval constant_term(const Terms& a);
void add_constant(Terms& a, Interval constant);
/// alpha a + beta b.
Terms combine(Interval alpha, const Terms& a, Interval beta = {}, const Terms& b = {});
/// Bounds the sum of the terms other than the constant, in magnitude.
double deviation(const Terms& a);
/// Encloses the sum, taking each key for a symbol.
Interval linear_range(const Terms& a);

/// Appends `radius` times a symbol newer than all others. A long form first gives its smaller half
/// to that symbol too, which loses their correlations and nothing else.
void append_symbol(Terms& a, std::uint64_t symbol, double radius);

/// A monomial's key holds each variable's exponent in four bits.
std::uint64_t monomial_of(int variable);
Interval polynomial_range(const Terms& a);
/// The product, with what lies beyond `order`, at most 7, enclosed in the constant term.
Terms polynomial_product(const Terms& a, const Terms& b, int order);

}  // namespace worstcase
