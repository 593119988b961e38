// A double in each lane of a vector register. Include <worstcase/lanes.hpp> rather than this.
//
// A plugin is one file compiled without -march. xsimd needs a file and flags for each instruction
// set, and Highway a file that includes itself, so this uses the compilers' own vector types: the
// operations name no instruction set, and take that of the function they are inlined into.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>

#include <worstcase/scalar.hpp>

namespace worstcase {
namespace detail {

/// The vector types of a width, and `run`, which compiles its argument for them. The types ask for
/// no more alignment than a double, since Eigen's allocator would not honour it. They are passed by
/// pointer, since Clang takes a reference to one to be fully aligned all the same.
template <int Width>
struct Register;

// GCC would fuse a * b + c wherever the instruction set allows, and so change the bits. It also
// fixes the form of comparisons and broadcasts before inlining, so those name the set themselves.
#ifdef __clang__
#define WORSTCASE_UNFUSED
#define WORSTCASE_TARGETED(...)
#else
#define WORSTCASE_UNFUSED optimize("fp-contract=off", "peel-loops")
#define WORSTCASE_TARGETED(...) __attribute__((__VA_ARGS__))
#endif

// clang-format off
#define WORSTCASE_REGISTER(width, ...)                                                       \
  template <>                                                                                \
  struct Register<width> {                                                                   \
    using Doubles __attribute__((vector_size(8 * (width)), aligned(8))) = double;            \
    using Bits __attribute__((vector_size(8 * (width)), aligned(8))) = std::int64_t;         \
    template <class Body>                                                                    \
    __attribute__((noinline, flatten, WORSTCASE_UNFUSED, __VA_ARGS__))                       \
    static auto run(const Body& body) { return body(); }                                     \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                         \
    static void broadcast(Doubles* to, double value) { *to = value - Doubles{}; }            \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void less(Bits* to, const Doubles* a, const Doubles* b) { *to = *a < *b; }        \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void at_most(Bits* to, const Doubles* a, const Doubles* b) { *to = *a <= *b; }    \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void equal(Bits* to, const Doubles* a, const Doubles* b) { *to = *a == *b; }      \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void unequal(Bits* to, const Doubles* a, const Doubles* b) { *to = *a != *b; }    \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void raise(Doubles* a, const Doubles* b) { *a = *b > *a ? *b : *a; }              \
    WORSTCASE_TARGETED(__VA_ARGS__)                                                          \
    static void blend(Doubles* a, const Bits* mask, const Doubles* b) {                      \
      *a = *mask < 0 ? *b : *a;                                                              \
    }                                                                                        \
  };
WORSTCASE_REGISTER(2, )
#ifdef __x86_64__
WORSTCASE_REGISTER(4, target("avx2,fma"))
WORSTCASE_REGISTER(8, target("avx512f,fma"))
#endif
// clang-format on
#undef WORSTCASE_REGISTER
#undef WORSTCASE_TARGETED
#undef WORSTCASE_UNFUSED

}  // namespace detail

// The copy constructors below are written out so that these types pass through memory, and alike
// between functions of different instruction sets.

/// A truth value in each lane.
template <int Width>
struct LaneMask {
  using Bits = typename detail::Register<Width>::Bits;
  Bits bits;  ///< All ones where true.

  LaneMask(bool value = false) : bits(Bits{} - std::int64_t{value}) {}
  LaneMask(const LaneMask& other) : bits(other.bits) {}
  LaneMask& operator=(const LaneMask& other) {
    bits = other.bits;
    return *this;
  }

  friend LaneMask operator&&(LaneMask a, const LaneMask& b) {
    a.bits &= b.bits;
    return a;
  }
  friend LaneMask operator||(LaneMask a, const LaneMask& b) {
    a.bits |= b.bits;
    return a;
  }
  friend LaneMask operator!(LaneMask a) {
    a.bits = ~a.bits;
    return a;
  }
};

template <int Width>
struct Lanes : detail::Register<Width> {
  using LaneMask = worstcase::LaneMask<Width>;
  using Doubles = typename detail::Register<Width>::Doubles;
  using Bits = typename detail::Register<Width>::Bits;
  static constexpr int width = Width;
  Doubles values;

  Lanes() = default;
  template <class U>
  requires std::is_arithmetic_v<U> Lanes(U value) {
    Lanes::broadcast(&values, static_cast<double>(value));
  }
  Lanes(const Lanes& other) : values(other.values) {}
  Lanes& operator=(const Lanes& other) {
    values = other.values;
    return *this;
  }

  static Lanes load(const double* from) {
    Lanes loaded;
    loaded.values = *reinterpret_cast<const Doubles*>(from);
    return loaded;
  }
  void store(double* to) const { *reinterpret_cast<Doubles*>(to) = values; }
  /// The first lane, for display.
  double approximation() const { return values[0]; }

#define WORSTCASE_ARITHMETIC(op)                      \
  Lanes& operator op##=(const Lanes& b) {             \
    values = values op b.values;                      \
    return *this;                                     \
  }                                                   \
  friend Lanes operator op(Lanes a, const Lanes& b) { \
    return a op## = b;                                \
  }
#define WORSTCASE_RELATION(op, relation, left, right)             \
  friend LaneMask operator op(const Lanes& a, const Lanes& b) {   \
    LaneMask mask;                                                \
    Lanes::relation(&mask.bits, &(left).values, &(right).values); \
    return mask;                                                  \
  }
  WORSTCASE_ARITHMETIC(+)
  WORSTCASE_ARITHMETIC(-)
  WORSTCASE_ARITHMETIC(*)
  WORSTCASE_ARITHMETIC(/)
  WORSTCASE_RELATION(<, less, a, b)
  WORSTCASE_RELATION(<=, at_most, a, b)
  WORSTCASE_RELATION(>, less, b, a)
  WORSTCASE_RELATION(>=, at_most, b, a)
  WORSTCASE_RELATION(==, equal, a, b)
  WORSTCASE_RELATION(!=, unequal, a, b)
#undef WORSTCASE_ARITHMETIC
#undef WORSTCASE_RELATION

  friend Lanes operator+(const Lanes& a) {
    return a;
  }
  friend Lanes operator-(Lanes a) {
    a.values = -a.values;
    return a;
  }
  friend Lanes abs(Lanes a) {
    a.values = Doubles(Bits(a.values) & INT64_MAX);
    return a;
  }
  friend Lanes copysign(Lanes a, const Lanes& b) {
    a.values = Doubles((Bits(a.values) & INT64_MAX) | (Bits(b.values) & INT64_MIN));
    return a;
  }
  friend LaneMask isnan(const Lanes& a) {
    return a != a;
  }
  friend LaneMask isfinite(const Lanes& a) {
    return abs(a) <= std::numeric_limits<double>::max();
  }

  friend Lanes sqrt(const Lanes& a) {
    Lanes roots = 0;
    for (int k = 0; k < Width; ++k) roots.values[k] = __builtin_sqrt(a.values[k]);
    return roots;
  }

  friend Lanes fma(const Lanes& a, const Lanes& b, const Lanes& c) {
    Lanes sums = 0;
#pragma GCC unroll 8
    for (int k = 0; k < Width; ++k) {
      sums.values[k] = __builtin_fma(a.values[k], b.values[k], c.values[k]);
    }
    return sums;
  }
};

// The primitives of scalar.hpp.

template <int Width>
bool any(const LaneMask<Width>& mask) {
  std::int64_t bits = 0;
#pragma GCC unroll 8
  for (int k = 0; k < Width; ++k) bits |= mask.bits[k];
  return bits != 0;
}

template <int Width>
bool all(const LaneMask<Width>& mask) {
  return !any(!mask);
}

template <int Width>
Lanes<Width> select(const LaneMask<Width>& mask, const Lanes<Width>& a, const Lanes<Width>& b) {
  Lanes<Width> chosen = b;
  if constexpr (Width == 2) {
    // SSE2 has neither a blend nor a comparison of 64-bit integers.
    using Bits = typename Lanes<Width>::Bits;
    const Bits bits = (Bits(a.values) & mask.bits) | (Bits(b.values) & ~mask.bits);
    chosen.values = typename Lanes<Width>::Doubles(bits);
  } else {
    Lanes<Width>::blend(&chosen.values, &mask.bits, &a.values);
  }
  return chosen;
}

template <int Width>
Lanes<Width> larger(const Lanes<Width>& a, const Lanes<Width>& b) {
  Lanes<Width> result = a;
  Lanes<Width>::raise(&result.values, &b.values);
  return result;
}

template <int Width>
Lanes<Width> maximum(const Lanes<Width>& a, const Lanes<Width>& b) {
  using Bits = typename Lanes<Width>::Bits;
  Lanes<Width> result = larger(a, b);
  // A mask's ones are a NaN.
  result.values = typename Lanes<Width>::Doubles(Bits(result.values) | isnan(b).bits);
  return result;
}

template <int Width>
Lanes<Width> minimum(const Lanes<Width>& a, const Lanes<Width>& b) {
  return select(b < a || isnan(b), b, a);
}

template <int Width>
void swap_if(const LaneMask<Width>& mask, Lanes<Width>& a, Lanes<Width>& b) {
  const Lanes<Width> first = select(mask, b, a);
  b = select(mask, a, b);
  a = first;
}

template <int Width, class Visit>
void at_index(const Lanes<Width>& index, int first, int last, const Visit& visit) {
  // A short range is swept without a branch. In a long one, only the indices held are visited.
  const bool sweep = last - first <= Width;
  LaneMask<Width> unvisited = true;
  for (int k = 0; k < (sweep ? last - first : Width); ++k) {
    const int i = sweep ? first + k : static_cast<int>(index.values[k]);
    if (!sweep && (i < first || i >= last || unvisited.bits[k] == 0)) continue;
    const LaneMask<Width> holding = index == i;
    unvisited = unvisited && !holding;
    visit(i, holding);
  }
}

}  // namespace worstcase

template <int Width>
struct std::numeric_limits<worstcase::Lanes<Width>> : std::numeric_limits<double> {};

template <int Width>
struct Eigen::NumTraits<worstcase::Lanes<Width>>
    : Eigen::GenericNumTraits<worstcase::Lanes<Width>> {
  enum { IsInteger = 0, IsSigned = 1, RequireInitialization = 1 };
};
