#include "validated/big_interval.hpp"

#include <worstcase/detail/operations.hpp>

#include "arithmetic/big_operations.hpp"

namespace worstcase {
namespace {

void set_entire(mpfi_ptr r) {
  mpfi_interv_d(r, -Interval::infinity, Interval::infinity);
}

int bits_of(mpfi_srcptr a) {
  return static_cast<int>(mpfi_get_prec(a));
}

/// For a function whose extremes over the rectangle lie at its corners.
void enclose_corners(int operation, mpfi_ptr r, const BigInterval& a, const BigInterval& b) {
  BigInterval corner(0.0, bits_of(r));
  mpfr_ptr value = &corner.get()->left;
  mpfr_set_inf(&r->left, 1);
  mpfr_set_inf(&r->right, -1);
  const int a_ends = a.is_point() ? 1 : 2;
  const int b_ends = b.is_point() || detail::row_of(operation).operands == 1 ? 1 : 2;
  for (int k = 0; k < a_ends * b_ends; ++k) {
    mpfr_srcptr y = k < a_ends ? b.lo() : b.hi();
    const bool inexact =
        apply_in_mpfr(operation, value, k % a_ends == 0 ? a.lo() : a.hi(), y, y, MPFR_RNDD) != 0;
    if (mpfr_nan_p(value)) return set_entire(r);
    mpfr_min(&r->left, &r->left, value, MPFR_RNDD);
    if (inexact) mpfr_nextabove(value);
    mpfr_max(&r->right, &r->right, value, MPFR_RNDU);
  }
}

BigInterval magnitude_of(const BigInterval& a) {
  BigInterval magnitude = a;
  mpfi_abs(magnitude.get(), a.get());
  return magnitude;
}

void enclose_power(mpfi_ptr r, const BigInterval& a, const BigInterval& b) {
  if (!is_defined(WC_POW, a, b)) return set_entire(r);
  enclose_corners(WC_POW, r, a, b);
  // An even power has its least value inside.
  if (mpfi_has_zero(a.get()) != 0 && mpfr_sgn(b.lo()) > 0) mpfi_put_si(r, 0);
}

void enclose_angle(mpfi_ptr r, const BigInterval& y, const BigInterval& x) {
  const bool meets_cut = mpfi_has_zero(y.get()) != 0 && mpfr_sgn(x.lo()) <= 0;
  if (!meets_cut) return enclose_corners(WC_ATAN2, r, y, x);
  mpfi_const_pi(r);
  mpfr_neg(&r->left, &r->right, MPFR_RNDD);
}

void enclose_trigonometric(int operation, mpfi_ptr r, const BigInterval& a) {
  // Reducing an argument costs time in proportion to its exponent, which MPFR hardly limits.
  if (!a.rounded().is_bounded()) {
    if (operation == WC_TAN) return set_entire(r);
    mpfi_interv_si(r, -1, 1);
    return;
  }
  (operation == WC_SIN ? mpfi_sin : operation == WC_COS ? mpfi_cos : mpfi_tan)(r, a.get());
}

/// An interval does not know the sign of a zero.
void enclose_with_sign(mpfi_ptr r, const BigInterval& a, const BigInterval& sign) {
  mpfi_abs(r, a.get());
  if (mpfi_has_zero(sign.get()) != 0) {
    mpfr_neg(&r->left, &r->right, MPFR_RNDD);
  } else if (mpfr_sgn(sign.hi()) < 0) {
    mpfi_neg(r, r);
  }
}

/// a - n b, which is linear where the quotient n does not jump, and never exceeds b.
void enclose_remainder(int operation, mpfi_ptr r, const BigInterval& a, const BigInterval& b) {
  if (mpfi_has_zero(b.get()) != 0) return set_entire(r);
  const BigInterval quotient = apply_to_big_intervals(WC_DIVIDE, bits_of(r), a, b, b);
  const BigInterval n = apply_to_big_intervals(operation == WC_FMOD ? WC_TRUNC : WC_RINT,
                                               bits_of(r), quotient, quotient, quotient);
  if (n.is_point() || (a.is_point() && b.is_point())) return enclose_corners(operation, r, a, b);
  enclose_with_sign(r, b, BigInterval(0.0));
}

bool holds_pole_of_gamma(const BigInterval& a) {
  if (mpfr_sgn(a.lo()) > 0) return false;
  BigInterval first = a;
  mpfr_ceil(&first.get()->left, a.lo());
  return mpfr_lessequal_p(first.lo(), a.hi()) != 0;
}

/// Between two poles log|gamma| is convex, so it is monotone if its slope has one sign at the ends.
void enclose_gamma(int operation, mpfi_ptr r, const BigInterval& a) {
  if (holds_pole_of_gamma(a)) return set_entire(r);
  const auto slope_at = [](mpfr_srcptr x) {
    MPFR_DECL_INIT(slope, 8);
    mpfr_digamma(slope, x, MPFR_RNDN);
    return mpfr_sgn(slope);
  };
  if (a.is_point() || slope_at(a.lo()) == slope_at(a.hi())) {
    return enclose_corners(operation, r, a, a);
  }
  if (mpfr_sgn(a.lo()) < 0) return set_entire(r);
  enclose_corners(operation, r, a, a);
  // Just under the least value for a positive argument, 0.88560319... at 1.46163214...
  mpfi_put_d(r, operation == WC_TGAMMA ? 0.8856031 : -0.1214863);
}

void enclose(int operation, mpfi_ptr r, const BigInterval& a, const BigInterval& b,
             const BigInterval& c) {
  // clang-format off
  switch (operation) {
    case WC_ADD: mpfi_add(r, a.get(), b.get()); return;
    case WC_SUBTRACT: mpfi_sub(r, a.get(), b.get()); return;
    case WC_MULTIPLY: mpfi_mul(r, a.get(), b.get()); return;
    case WC_DIVIDE: mpfi_div(r, a.get(), b.get()); return;
    case WC_FMA: mpfi_mul(r, a.get(), b.get()); mpfi_add(r, r, c.get()); return;
    case WC_POW: return enclose_power(r, a, b);
    case WC_ATAN2: return enclose_angle(r, a, b);
    case WC_COPYSIGN: return enclose_with_sign(r, a, b);
    case WC_SIN: case WC_COS: case WC_TAN: return enclose_trigonometric(operation, r, a);
    case WC_FMOD: case WC_REMAINDER: return enclose_remainder(operation, r, a, b);
    case WC_TGAMMA: case WC_LGAMMA: return enclose_gamma(operation, r, a);
    default: break;
  }
  switch (detail::row_of(operation).course) {
    using enum detail::Course;
    case monotone: case steps: return enclose_corners(operation, r, a, b);
    case even: case even_steps: return enclose_corners(operation, r, magnitude_of(a), magnitude_of(b));
    case special: return set_entire(r);
  }
  // clang-format on
}

}  // namespace

bool is_defined(int operation, const BigInterval& a, const BigInterval& b) {
  const auto above = [&](int end) { return mpfr_cmp_si(a.lo(), end); };
  const auto below = [&](int end) { return -mpfr_cmp_si(a.hi(), end); };
  // clang-format off
  switch (detail::row_of(operation).domain) {
    using enum detail::Domain;
    case reals: return true;
    case from_zero: return above(0) >= 0;
    case above_zero: return above(0) > 0;
    case above_minus_one: return above(-1) > 0;
    case from_one: return above(1) >= 0;
    case closed_unit: return above(-1) >= 0 && below(1) >= 0;
    case open_unit: return above(-1) > 0 && below(1) > 0;
    case not_zero: return mpfi_has_zero(a.get()) == 0;
    case divisor: return mpfi_has_zero(b.get()) == 0;
    case special: break;
  }
  // clang-format on
  if (operation == WC_TGAMMA || operation == WC_LGAMMA) return !holds_pole_of_gamma(a);
  if (operation == WC_TAN) {
    return apply_to_big_intervals(WC_TAN, bits_of(a.get()), a, a, a).rounded().is_bounded();
  }
  if (operation != WC_POW) return false;
  if (b.is_point() && mpfr_integer_p(b.lo()) != 0) {
    return mpfr_sgn(b.lo()) >= 0 || mpfi_has_zero(a.get()) == 0;
  }
  return above(0) > 0 || (above(0) == 0 && mpfr_sgn(b.lo()) > 0);
}

BigInterval::BigInterval(Interval value, int bits) {
  mpfi_init2(value_, bits);
  mpfi_interv_d(value_, value.lo, value.hi);
}

BigInterval::BigInterval(const BigInterval& other) {
  mpfi_init2(value_, mpfi_get_prec(other.value_));
  mpfi_set(value_, other.value_);
}

BigInterval::BigInterval(BigInterval&& other) noexcept : value_{*other.value_} {
  other.owner_ = false;
}

BigInterval::~BigInterval() {
  if (owner_) mpfi_clear(value_);
}

Interval BigInterval::rounded() const {
  // Adding zero drops the sign of MPFI's right-hand zero.
  return {mpfr_get_d(lo(), MPFR_RNDD) + 0.0, mpfr_get_d(hi(), MPFR_RNDU) + 0.0};
}

BigInterval apply_to_big_intervals(int operation, int bits, const BigInterval& a,
                                   const BigInterval& b, const BigInterval& c) {
  BigInterval result(Interval::entire(), bits);
  mpfi_ptr r = result.get();
  enclose(operation, r, a, b, c);
  if (mpfi_nan_p(r) != 0) set_entire(r);
  // MPFI expects a zero endpoint to be +0 on the left and -0 on the right.
  if (mpfr_zero_p(&r->left)) mpfr_set_zero(&r->left, 1);
  if (mpfr_zero_p(&r->right)) mpfr_set_zero(&r->right, -1);
  return result;
}

}  // namespace worstcase
