// Taylor coefficients of the elementary functions, over intervals.
#pragma once

#include <vector>

#include <worstcase/numerics/validated/interval.hpp>

namespace worstcase {

/// Encloses f^(k)(x) / k! for k from 0 to at least `order`, where f is a smooth unary operation of
/// arithmetic.h, or 1 / x for WC_DIVIDE. Empty unless f is smooth on all of x.
std::vector<Interval> taylor_coefficients(int operation, Interval x, int order);

}  // namespace worstcase
