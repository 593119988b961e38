#include "validated/big_interval.hpp"

#include <worstcase/arithmetic.h>

namespace worstcase {
namespace {

void set_entire(mpfi_ptr r) {
  mpfi_interv_d(r, -Interval::infinity, Interval::infinity);
}

/// For a function whose extremes over the rectangle lie at its corners.
void enclose_corners(decltype(&mpfr_pow) f, mpfi_ptr r, const BigInterval& a,
                     const BigInterval& b) {
  BigInterval corner(0.0, static_cast<int>(mpfi_get_prec(r)));
  mpfr_set_inf(&r->left, 1);
  mpfr_set_inf(&r->right, -1);
  for (mpfr_srcptr x : {a.lo(), a.hi()}) {
    for (mpfr_srcptr y : {b.lo(), b.hi()}) {
      f(&corner.get()->left, x, y, MPFR_RNDD);
      f(&corner.get()->right, x, y, MPFR_RNDU);
      if (mpfi_nan_p(corner.get()) != 0) return set_entire(r);
      mpfr_min(&r->left, &r->left, corner.lo(), MPFR_RNDD);
      mpfr_max(&r->right, &r->right, corner.hi(), MPFR_RNDU);
    }
  }
}

void enclose_power(mpfi_ptr r, const BigInterval& a, const BigInterval& b) {
  if (!is_defined(WC_POW, a.rounded(), b.rounded())) return set_entire(r);
  enclose_corners(mpfr_pow, r, a, b);
  // An even power has its least value inside.
  if (mpfi_has_zero(a.get()) != 0 && mpfr_sgn(b.lo()) > 0) mpfi_put_si(r, 0);
}

void enclose_angle(mpfi_ptr r, const BigInterval& y, const BigInterval& x) {
  const bool meets_cut = mpfi_has_zero(y.get()) != 0 && mpfr_sgn(x.lo()) <= 0;
  if (!meets_cut) return enclose_corners(mpfr_atan2, r, y, x);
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

/// For a function that increases with both operands.
void enclose_increasing(decltype(&mpfr_min) f, mpfi_ptr r, const BigInterval& a,
                        const BigInterval& b) {
  f(&r->left, a.lo(), b.lo(), MPFR_RNDD);
  f(&r->right, a.hi(), b.hi(), MPFR_RNDU);
}

void enclose_integer(decltype(&mpfr_rint_floor) f, mpfi_ptr r, const BigInterval& a) {
  f(&r->left, a.lo(), MPFR_RNDD);
  f(&r->right, a.hi(), MPFR_RNDU);
}

decltype(&mpfi_exp) unary_function(int operation) {
  // clang-format off
  switch (operation) {
    case WC_NEGATE: return mpfi_neg;
    case WC_ABS: return mpfi_abs;
    case WC_SQUARE: return mpfi_sqr;
    case WC_SQRT: return mpfi_sqrt;
    case WC_CBRT: return mpfi_cbrt;
    case WC_EXP: return mpfi_exp;
    case WC_EXPM1: return mpfi_expm1;
    case WC_LOG: return mpfi_log;
    case WC_LOG1P: return mpfi_log1p;
    case WC_LOG2: return mpfi_log2;
    case WC_LOG10: return mpfi_log10;
    case WC_ASIN: return mpfi_asin;
    case WC_ACOS: return mpfi_acos;
    case WC_ATAN: return mpfi_atan;
    case WC_SINH: return mpfi_sinh;
    case WC_COSH: return mpfi_cosh;
    case WC_TANH: return mpfi_tanh;
    default: return nullptr;
  }
  // clang-format on
}

void enclose(int operation, mpfi_ptr r, const BigInterval& a, const BigInterval& b,
             const BigInterval& c) {
  // clang-format off
  switch (operation) {
    case WC_ADD: mpfi_add(r, a.get(), b.get()); break;
    case WC_SUBTRACT: mpfi_sub(r, a.get(), b.get()); break;
    case WC_MULTIPLY: mpfi_mul(r, a.get(), b.get()); break;
    case WC_DIVIDE: mpfi_div(r, a.get(), b.get()); break;
    case WC_MIN: enclose_increasing(mpfr_min, r, a, b); break;
    case WC_MAX: enclose_increasing(mpfr_max, r, a, b); break;
    case WC_POW: enclose_power(r, a, b); break;
    case WC_ATAN2: enclose_angle(r, a, b); break;
    case WC_HYPOT: mpfi_hypot(r, a.get(), b.get()); break;
    case WC_FMA: mpfi_mul(r, a.get(), b.get()); mpfi_add(r, r, c.get()); break;
    case WC_SIN: case WC_COS: case WC_TAN: enclose_trigonometric(operation, r, a); break;
    case WC_FLOOR: enclose_integer(mpfr_rint_floor, r, a); break;
    case WC_CEIL: enclose_integer(mpfr_rint_ceil, r, a); break;
    default: if (const auto f = unary_function(operation)) f(r, a.get());
  }
  // clang-format on
}

}  // namespace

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
