// Storage for what a target is handed.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include <worstcase/plugin.h>

namespace worstcase {

template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{WC_ALIGNMENT};

  static T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), alignment));
  }
  static void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
  bool operator==(const AlignedAllocator&) const = default;
};

/// A vectorized loop peels entries up to the first aligned one, so with any less alignment the
/// order of a sum, and its bits, would depend on the history of the heap.
template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace worstcase
