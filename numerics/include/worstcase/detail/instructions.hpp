// Exact operations on doubles that never call the C library.
//
// The measures are linked into the user's plugin, whose libm may be the library under test. Whether
// a builtin becomes an instruction or a call depends on the compiler's flags, so these spell it
// out.
#pragma once

#include <bit>
#include <cstdint>

namespace worstcase::detail {

/// 2^exponent, for an exponent from -1074 to 1023.
constexpr double power_of_two(int exponent) {
  if (exponent < -1022) return std::bit_cast<double>(std::uint64_t{1} << (exponent + 1074));
  return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

/// ldexp. Only the last step can round, since those before it stop 53 bits short of underflow.
constexpr double scaled(double x, int exponent) {
  for (; exponent > 1023; exponent -= 1023) x *= 0x1p1023;
  for (; exponent < -1022; exponent += 969) x *= 0x1p-969;
  return x * power_of_two(exponent);
}

/// ilogb of a finite number other than zero.
constexpr int exponent_of(double x) {
  const std::uint64_t bits = std::bit_cast<std::uint64_t>(x) << 1 >> 1;
  const int field = static_cast<int>(bits >> 52);
  return field != 0 ? field - 1023 : static_cast<int>(std::bit_width(bits)) - 1075;
}

constexpr bool is_integer(double x) {
  return x >= 0x1p52 || x <= -0x1p52 ||
         (x == x && x == static_cast<double>(static_cast<std::int64_t>(x)));
}

/// The next double above a number that is less than +Inf.
constexpr double next_up(double x) {
  if (x == 0) return power_of_two(-1074);
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(x) + (x > 0 ? 1 : -1));
}

/// By MPFR, for machines without the instructions.
double fused_in_software(double a, double b, double c);
double root_in_software(double a);

/// a * b + c, rounded once.
inline double fused(double a, double b, double c) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("fma")) [[unlikely]] {
    return fused_in_software(a, b, c);
  }
  // Volatile, or it could be moved ahead of the test.
  asm volatile("vfmadd231sd {%2, %1, %0|%0, %1, %2}" : "+x"(c) : "x"(a), "x"(b));
  return c;
#elif defined(__aarch64__)
  asm("fmadd %d0, %d1, %d2, %d0" : "+w"(c) : "w"(a), "w"(b));
  return c;
#else
  return fused_in_software(a, b, c);
#endif
}

inline double square_root(double a) {
#if defined(__x86_64__)
  asm("sqrtsd %0, %0" : "+x"(a));
  return a;
#elif defined(__aarch64__)
  asm("fsqrt %d0, %d0" : "+w"(a));
  return a;
#else
  return root_in_software(a);
#endif
}

}  // namespace worstcase::detail
