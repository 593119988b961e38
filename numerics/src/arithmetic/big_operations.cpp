#include "arithmetic/big_operations.hpp"

#include <worstcase/detail/instructions.hpp>
#include <worstcase/detail/operations.hpp>

namespace worstcase {
namespace {

int big_minimum(mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) {
  return mpfr_set(r, mpfr_less_p(b, a) || mpfr_nan_p(b) ? b : a, rounding);
}

int big_maximum(mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) {
  return mpfr_set(r, mpfr_greater_p(b, a) || mpfr_nan_p(b) ? b : a, rounding);
}

int big_ldexp(mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) {
  return mpfr_mul_2si(r, a, mpfr_get_si(b, MPFR_RNDZ), rounding);
}

int big_nextafter(mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) {
  if (mpfr_equal_p(a, b) != 0) return mpfr_set(r, b, rounding);
  const int ternary = mpfr_set(r, a, rounding);
  mpfr_nexttoward(r, b);
  return ternary;
}

int big_lgamma(mpfr_ptr r, mpfr_srcptr a, mpfr_rnd_t rounding) {
  int sign = 0;
  return mpfr_lgamma(r, &sign, a, rounding);
}

int big_logb(mpfr_ptr r, mpfr_srcptr a, mpfr_rnd_t rounding) {
  if (mpfr_regular_p(a)) return mpfr_set_si(r, mpfr_get_exp(a) - 1, rounding);
  if (!mpfr_zero_p(a)) return mpfr_abs(r, a, rounding);
  mpfr_set_inf(r, -1);
  return 0;
}

double in_double(int operation, double a, double b, double c) {
  // Enough for a * b + c to be exact, so that it is rounded only once.
  MPFR_DECL_INIT(r, 4400);
  MPFR_DECL_INIT(x, 53);
  MPFR_DECL_INIT(y, 53);
  MPFR_DECL_INIT(z, 53);
  mpfr_set_d(x, a, MPFR_RNDN);
  mpfr_set_d(y, b, MPFR_RNDN);
  mpfr_set_d(z, c, MPFR_RNDN);
  apply_in_mpfr(operation, r, x, y, z, MPFR_RNDN);
  return mpfr_get_d(r, MPFR_RNDN);
}

}  // namespace

int apply_in_mpfr(int operation, mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_srcptr c,
                  mpfr_rnd_t rounding) {
  switch (operation) {
#define WORSTCASE_ROW(enumerator, name, arity, function, ...) \
  case enumerator:                                            \
    return (function)(r, WORSTCASE_OPERANDS_##arity, rounding);
    WORSTCASE_OPERATIONS(WORSTCASE_ROW)
#undef WORSTCASE_ROW
    default:
      mpfr_set_nan(r);
      return 0;
  }
}

int cost_in_mpfr(int operation) {
  // clang-format off
  switch (operation) {
    case WC_ADD: case WC_SUBTRACT: case WC_MULTIPLY: case WC_DIVIDE: case WC_FMA: case WC_SQUARE:
    case WC_SQRT: case WC_HYPOT: case WC_NEGATE: case WC_ABS: case WC_COPYSIGN: case WC_LDEXP:
    case WC_MIN: case WC_MAX: case WC_FMIN: case WC_FMAX: case WC_LIMIT: return 1;
    case WC_TGAMMA: case WC_LGAMMA: return 3000;
    default: return 30;
  }
  // clang-format on
}

double detail::fused_in_software(double a, double b, double c) {
  return in_double(WC_FMA, a, b, c);
}

double detail::root_in_software(double a) {
  return in_double(WC_SQRT, a, 0, 0);
}

}  // namespace worstcase
