// The operations of arithmetic.h in MPFR.
#pragma once

#include <mpfr.h>

namespace worstcase {

/// Sets `r`, and returns MPFR's ternary value. Operands that the operation lacks are ignored.
int apply_in_mpfr(int operation, mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_srcptr c,
                  mpfr_rnd_t rounding);

/// Roughly how many additions the operation takes as long as.
int cost_in_mpfr(int operation);

}  // namespace worstcase
