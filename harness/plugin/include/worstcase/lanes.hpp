// Vector lanes: a generic objective evaluated for several candidates at once, to the same bits.
#pragma once

#include <worstcase/detail/lane_scalar.hpp>
#include <worstcase/generic.hpp>

namespace worstcase {
namespace detail {

/// Larger inputs no longer fit a core's cache in lanes, and are evaluated one by one.
inline constexpr std::size_t most_entries_in_lanes = 1 << 14;

template <int Width, class Function>
void evaluate_in_lanes(Function& function, const double* entries, double* values) {
  using T = Lanes<Width>;
  T::run([&] {
    const int size = static_cast<int>(function.entry_count);
    ScratchVector<T> point(size, 1, uninitialized);
    for (int first = 0; first < WC_LANES; first += Width) {
      for (int i = 0; i < size; ++i) point(i) = T::load(&entries[i * WC_LANES + first]);
      function(BasicPoint<T>(point.data())).store(values + first);
    }
  });
}

template <class Function>
int evaluate_lanes(void* data, const double* entries, double* values,
                   [[maybe_unused]] int instruction_set) noexcept {
  Function& function = *static_cast<Function*>(data);
  if (function.entry_count > most_entries_in_lanes) return 0;
  try {
#ifdef __x86_64__
    if (instruction_set == WC_AVX512) {
      evaluate_in_lanes<8>(function, entries, values);
      return 1;
    }
    if (instruction_set == WC_AVX2 && __builtin_cpu_supports("fma")) {
      evaluate_in_lanes<4>(function, entries, values);
      return 1;
    }
#endif
    evaluate_in_lanes<2>(function, entries, values);
    return 1;
  } catch (...) {
    // One by one, the exception is laid at the door of the candidate that caused it.
    return 0;
  }
}

}  // namespace detail

/// Has a generic_objective, or a measured_objective with a generic algorithm, compiled for lanes
/// too. T then has + - * /, abs, sqrt, fma, copysign, isfinite and isnan; a comparison gives a mask
/// for the primitives of <worstcase/scalar.hpp>, and branching on one does not compile.
template <class Function>
auto Objective<Function>::lanes() const {
  static_assert(
      requires { requires Function::kind == WC_EXACT || Function::kind == WC_MEASURED; },
      "lanes() needs a generic_objective, or a measured_objective whose algorithm is generic");
  declaration_->objective.evaluate_lanes = detail::evaluate_lanes<Function>;
  return *this;
}

}  // namespace worstcase
