// The ends of a matrix's singular spectrum, without a LAPACK, which may be the library under test.
#pragma once

#include <worstcase/array.hpp>

namespace worstcase {

struct SingularRange {
  double largest = 0;
  double smallest = 0;
};

/// Both are right to a small multiple of u times the largest. A is real and finite, with at least
/// as many rows as columns.
SingularRange singular_range(Array A);

}  // namespace worstcase
