// Midpoint-radius arithmetic. The common operations have their own rules, and the rest go by way
// of intervals.
#include "arithmetic/ball.hpp"

#include <algorithm>

#include <worstcase/detail/operations.hpp>

#include "validated/big_interval.hpp"

namespace worstcase {
namespace {

constexpr mpfr_rnd_t up = MPFR_RNDU;

/// radius += |x| y.
void add_product(mpfr_ptr radius, mpfr_srcptr x, mpfr_srcptr y) {
  if (mpfr_zero_p(y)) return;
  MPFR_DECL_INIT(term, radius_bits);
  mpfr_abs(term, x, up);
  mpfr_mul(term, term, y, up);
  mpfr_add(radius, radius, term, up);
}

void bound_product(mpfr_ptr radius, Ball a, Ball b) {
  add_product(radius, a.centre, b.radius);
  add_product(radius, b.centre, a.radius);
  if (!a.is_exact()) add_product(radius, a.radius, b.radius);
}

/// (ra + |a / b| rb) / (|b| - rb).
void bound_quotient(mpfr_ptr radius, mpfr_srcptr quotient, Ball a, Ball b) {
  MPFR_DECL_INIT(part, radius_bits);
  mpfr_abs(part, quotient, up);
  mpfr_nextabove(part);
  mpfr_set(radius, a.radius, up);
  add_product(radius, part, b.radius);
  mpfr_abs(part, b.centre, MPFR_RNDD);
  mpfr_sub(part, part, b.radius, MPFR_RNDD);
  if (mpfr_sgn(part) <= 0) return mpfr_set_inf(radius, 1);
  mpfr_div(radius, radius, part, up);
}

/// |sqrt(x) - sqrt(a)| is at most |x - a| / sqrt(a), and at most sqrt|x - a|.
bool bound_root(mpfr_ptr radius, Ball a) {
  if (a.straddles_zero()) {
    mpfr_sqrt(radius, a.radius, up);
    return false;
  }
  MPFR_DECL_INIT(root, radius_bits);
  mpfr_set(root, a.centre, MPFR_RNDD);
  mpfr_sqrt(root, root, MPFR_RNDD);
  mpfr_div(radius, a.radius, root, up);
  return true;
}

void bound_extremum(mpfr_ptr radius, mpfr_srcptr result, Ball a, Ball b) {
  if (overlap(a, b)) {
    mpfr_max(radius, a.radius, b.radius, up);
  } else {
    mpfr_set(radius, mpfr_equal_p(result, a.centre) != 0 ? a.radius : b.radius, up);
  }
}

BigInterval interval_of(Ball a) {
  BigInterval interval(0.0, static_cast<int>(mpfr_get_prec(a.centre)));
  mpfr_sub(&interval.get()->left, a.centre, a.radius, MPFR_RNDD);
  mpfr_add(&interval.get()->right, a.centre, a.radius, up);
  // MPFI expects a zero endpoint to be +0 on the left and -0 on the right.
  if (mpfr_zero_p(interval.lo())) mpfr_set_zero(&interval.get()->left, 1);
  if (mpfr_zero_p(interval.hi())) mpfr_set_zero(&interval.get()->right, -1);
  return interval;
}

bool bound_by_intervals(mpfr_ptr radius, int operation, mpfr_srcptr result, Ball a, Ball b) {
  const BigInterval second = interval_of(b);
  const BigInterval range = apply_to_big_intervals(
      operation, static_cast<int>(mpfr_get_prec(result)), interval_of(a), second, second);
  if (detail::row_of(operation).is_stepwise()) return range.is_point();
  MPFR_DECL_INIT(below, radius_bits);
  mpfr_sub(below, result, range.lo(), up);
  mpfr_sub(radius, range.hi(), result, up);
  mpfr_max(radius, radius, below, up);
  return true;
}

/// Whether a result that is not finite would be so for all the operands in the balls.
bool is_surely_singular(int operation, mpfr_srcptr result, Ball a, Ball b) {
  if (detail::row_of(operation).domain == detail::Domain::divisor) {
    return b.is_exact() && !a.straddles_zero();
  }
  if (!mpfr_nan_p(result)) return false;
  if (operation == WC_POW) return !a.straddles_zero() && b.is_exact();
  // An interval that is wholly outside the domain has neither end in it.
  const BigInterval x = interval_of(a);
  const auto is_outside = [&](mpfr_srcptr end) {
    BigInterval point = x;
    mpfi_set_fr(point.get(), end);
    return !is_defined(operation, point, point);
  };
  return !a.straddles_zero() && is_outside(x.lo()) && is_outside(x.hi());
}

/// For finite centres, not all exact, and a finite result.
bool propagate(mpfr_ptr radius, int operation, mpfr_srcptr result, Ball a, Ball b, Ball c) {
  switch (operation) {
    case WC_ADD:
    case WC_SUBTRACT:
      mpfr_add(radius, a.radius, b.radius, up);
      return true;
    case WC_FMA:
      mpfr_set(radius, c.radius, up);
      [[fallthrough]];
    case WC_MULTIPLY:
    case WC_SQUARE:
      bound_product(radius, a, b);
      return true;
    case WC_DIVIDE:
      bound_quotient(radius, result, a, b);
      return true;
    case WC_SQRT:
      return bound_root(radius, a);
    case WC_COPYSIGN:
    case WC_NEGATE:
    case WC_ABS:
    case WC_NEXTAFTER:
      mpfr_set(radius, a.radius, up);
      return operation != WC_COPYSIGN || !b.straddles_zero();
    default:
      return bound_by_intervals(radius, operation, result, a, b);
  }
}

}  // namespace

bool Ball::straddles_zero() const {
  if (is_exact() || is_unknown()) return is_unknown();
  return mpfr_number_p(centre) != 0 && mpfr_cmpabs(centre, radius) <= 0;
}

bool overlap(Ball a, Ball b) {
  if (a.is_unknown() || b.is_unknown()) return true;
  if (a.is_exact() && b.is_exact()) return false;
  MPFR_DECL_INIT(gap, radius_bits);
  MPFR_DECL_INIT(reach, radius_bits);
  mpfr_sub(gap, a.centre, b.centre, MPFR_RNDZ);
  mpfr_add(reach, a.radius, b.radius, up);
  return Ball{gap, reach}.straddles_zero();
}

bool bound_error(mpfr_ptr radius, int operation, mpfr_srcptr result, bool inexact, Ball a, Ball b,
                 Ball c) {
  const auto all = [&](const auto& holds) { return holds(a) && holds(b) && holds(c); };
  bool sure = true;
  mpfr_set_zero(radius, 1);
  if (!all([](Ball x) { return !x.is_unknown(); })) {
    mpfr_set_inf(radius, 1);
  } else if (all([](Ball x) { return x.is_exact(); })) {
    if (inexact && mpfr_inf_p(result)) mpfr_set_inf(radius, 1);
  } else if (operation == WC_MIN || operation == WC_MAX || operation == WC_FMIN ||
             operation == WC_FMAX) {
    bound_extremum(radius, result, a, b);
  } else if (!all([](Ball x) { return mpfr_number_p(x.centre) != 0; })) {
    // What meets an infinity counts only by its sign, unless it passes through unchanged.
    sure = all([](Ball x) { return !x.straddles_zero(); });
    if (mpfr_regular_p(result) && mpfr_cmpabs(result, a.centre) == 0)
      mpfr_set(radius, a.radius, up);
  } else if (mpfr_number_p(result) != 0) {
    sure = propagate(radius, operation, result, a, b, c);
  } else if (!is_surely_singular(operation, result, a, b)) {
    mpfr_set_inf(radius, 1);
  }
  if (inexact && mpfr_number_p(result) != 0) {
    MPFR_DECL_INIT(ulp, radius_bits);
    const mpfr_exp_t last =
        mpfr_zero_p(result) ? mpfr_get_emin() : mpfr_get_exp(result) - mpfr_get_prec(result);
    mpfr_set_ui_2exp(ulp, 1, last, up);
    mpfr_add(radius, radius, ulp, up);
  }
  return sure;
}

}  // namespace worstcase
