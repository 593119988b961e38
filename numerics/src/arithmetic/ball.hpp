// How far an MPFR result may lie from the exact one, given the same for its operands.
#pragma once

#include <mpfr.h>

namespace worstcase {

/// Of a radius, which is always rounded up.
constexpr int radius_bits = 32;

/// The exact number is within `radius` of `centre`. An infinite radius says nothing, and with any
/// other a centre that is not finite is exact.
struct Ball {
  mpfr_srcptr centre;
  mpfr_srcptr radius;

  bool is_exact() const { return mpfr_zero_p(radius); }
  bool is_unknown() const { return mpfr_inf_p(radius); }
  /// Whether the sign of the exact number is open.
  bool straddles_zero() const;
};

/// Whether the order of the exact numbers is open.
bool overlap(Ball a, Ball b);

/// Sets `radius` for the `result` of an operation on the centres, which was rounded if `inexact`.
/// Returns false if the operation jumps or has its domain's end within the operands; the radius
/// then holds only on the centres' side of that.
bool bound_error(mpfr_ptr radius, int operation, mpfr_srcptr result, bool inexact, Ball a, Ball b,
                 Ball c);

}  // namespace worstcase
