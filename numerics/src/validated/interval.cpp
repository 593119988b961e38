// Each endpoint is rounded to nearest and then moved by the sign of its exact error. Switching the
// rounding mode would be slower, and GCC moves arithmetic across the switch.
#include <worstcase/numerics/validated/interval.hpp>

#include <array>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include <worstcase/detail/instructions.hpp>
#include <worstcase/detail/operations.hpp>

#include "validated/big_interval.hpp"
#include "validated/error_free.hpp"

namespace worstcase {
namespace {

constexpr double infinity = Interval::infinity;
constexpr double largest = std::numeric_limits<double>::max();

double previous(double x) {
  return -detail::next_up(-x);
}

/// Rounds down a result that came out infinite.
double infinite_down(double result, double a, double b) {
  return result > 0 && std::isfinite(a) && std::isfinite(b) ? largest : result;
}

/// For results so small that their errors underflow.
double down_by_mpfr(decltype(&mpfr_mul_d) operation, double a, double b) {
  MPFR_DECL_INIT(x, 53);
  mpfr_set_d(x, a, MPFR_RNDN);
  operation(x, x, b, MPFR_RNDD);
  return mpfr_get_d(x, MPFR_RNDD);
}

double add_down(double a, double b) {
  const double sum = a + b;
  if (std::isinf(sum)) return infinite_down(sum, a, b);
  // Dekker's ordered form, which unlike two_sum cannot overflow on the way.
  const double error = std::abs(a) >= std::abs(b) ? b - (sum - a) : a - (sum - b);
  return error < 0 ? previous(sum) : sum;
}

double multiply_down(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const auto [product, error] = two_product(a, b);
  if (std::isinf(product)) return infinite_down(product, a, b);
  if (std::abs(product) < smallest_exact_product) return down_by_mpfr(mpfr_mul_d, a, b);
  return error < 0 ? previous(product) : product;
}

/// `b` is not negative, and zero stands for the limit from above.
double divide_down(double a, double b) {
  if (a == 0 || std::isinf(b)) return 0;
  if (b == 0) return std::copysign(infinity, a);
  const double quotient = a / b;
  if (std::isinf(quotient)) return infinite_down(quotient, a, b);
  if (std::min(std::abs(a), std::abs(quotient)) < smallest_exact_product) {
    return down_by_mpfr(mpfr_div_d, a, b);
  }
  return detail::fused(-quotient, b, a) < 0 ? previous(quotient) : quotient;
}

double add_up(double a, double b) {
  return -add_down(-a, -b);
}
double multiply_up(double a, double b) {
  return -multiply_down(-a, b);
}
double divide_up(double a, double b) {
  return -divide_down(-a, b);
}

Interval square_root_of(double a) {
  if (a == 0 || std::isinf(a)) return a;
  if (a < smallest_exact_product) return square_root_of(a * 0x1p200) * 0x1p-100;
  const double root = detail::square_root(a);
  const double remainder = detail::fused(-root, root, a);
  return {remainder < 0 ? previous(root) : root, remainder > 0 ? -previous(-root) : root};
}

/// The closure of the set on which an operation's first operand must lie.
Interval domain_of(int operation) {
  // clang-format off
  switch (detail::row_of(operation).domain) {
    using enum detail::Domain;
    case from_zero: case above_zero: return {0, infinity};
    case above_minus_one: return {-1, infinity};
    case from_one: return {1, infinity};
    case closed_unit: case open_unit: return {-1, 1};
    default: return Interval::entire();
  }
  // clang-format on
}

Interval apply_elementary(int operation, Interval a, Interval b) {
  a = intersect(a, domain_of(operation));
  const bool unary = detail::row_of(operation).operands == 1;
  if (a.is_empty() || (unary && a.is_point() && !is_defined(operation, a))) return Interval::none();
  const BigInterval second(b);
  return apply_to_big_intervals(operation, 53, BigInterval(a), second, second).rounded();
}

std::string in_decimal(double x, int digits, mpfr_rnd_t direction) {
  MPFR_DECL_INIT(exact, 53);
  mpfr_set_d(exact, x + 0.0, MPFR_RNDN);
  std::array<char, 64> text{};
  mpfr_snprintf(text.data(), text.size(), "%.*R*g", digits, direction, exact);
  return text.data();
}

}  // namespace

double Interval::midpoint() const {
  if (lo == -hi) return 0;
  if (!is_bounded()) return std::isinf(lo) ? -largest : largest;
  return std::clamp(lo / 2 + hi / 2, lo, hi);
}

double Interval::radius() const {
  return (*this - midpoint()).magnitude();
}
double Interval::width() const {
  return add_up(hi, -lo);
}

Interval hull(Interval a, Interval b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}

Interval intersect(Interval a, Interval b) {
  const Interval common(std::max(a.lo, b.lo), std::min(a.hi, b.hi));
  return common.is_empty() ? Interval::none() : common;
}

Interval operator+(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  return {add_down(a.lo, b.lo), add_up(a.hi, b.hi)};
}

Interval operator-(Interval a, Interval b) {
  return a + -b;
}

Interval operator*(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  if (b.lo >= 0) {
    return {multiply_down(a.lo, a.lo < 0 ? b.hi : b.lo), multiply_up(a.hi, a.hi < 0 ? b.lo : b.hi)};
  }
  if (b.hi <= 0) return -a * -b;
  return {std::min(multiply_down(a.lo, b.hi), multiply_down(a.hi, b.lo)),
          std::max(multiply_up(a.lo, b.lo), multiply_up(a.hi, b.hi))};
}

Interval operator/(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty() || b == 0.0) return Interval::none();
  if (b.lo >= 0) {
    return {divide_down(a.lo, a.lo < 0 ? b.lo : b.hi), divide_up(a.hi, a.hi < 0 ? b.hi : b.lo)};
  }
  if (b.hi <= 0) return -a / -b;
  return a == 0.0 ? a : Interval::entire();
}

Interval abs(Interval a) {
  return a.is_empty() ? a : Interval(a.mignitude(), a.magnitude());
}

Interval square(Interval a) {
  return abs(a) * abs(a);
}

Interval sqrt(Interval a) {
  a = intersect(a, domain_of(WC_SQRT));
  return a.is_empty() ? a : Interval(square_root_of(a.lo).lo, square_root_of(a.hi).hi);
}

Interval power(Interval a, int exponent) {
  if (exponent == 0) return a.is_empty() ? a : 1.0;
  return exponent % 2 == 0 ? square(power(a, exponent / 2)) : a * power(a, exponent - 1);
}

Interval scale(Interval a, int exponent) {
  while (exponent != 0) {
    const int step = std::clamp(exponent, -1000, 1000);
    a = a * detail::power_of_two(step);
    exponent -= step;
  }
  return a;
}

Interval apply_to_intervals(int operation, Interval a, Interval b, Interval c) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  // clang-format off
  switch (operation) {
    case WC_ADD: return a + b;
    case WC_SUBTRACT: return a - b;
    case WC_MULTIPLY: return a * b;
    case WC_DIVIDE: return a / b;
    case WC_MIN: return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
    case WC_MAX: return {std::max(a.lo, b.lo), std::max(a.hi, b.hi)};
    case WC_FMA: return a * b + c;
    case WC_NEGATE: return -a;
    case WC_ABS: return abs(a);
    case WC_SQUARE: return square(a);
    case WC_SQRT: return sqrt(a);
    default: return apply_elementary(operation, a, b);
  }
  // clang-format on
}

bool is_defined(int operation, Interval a, Interval b) {
  const detail::Domain domain = detail::row_of(operation).domain;
  if (domain == detail::Domain::reals) return true;
  if (domain == detail::Domain::divisor) return !b.contains(0.0);
  if (domain == detail::Domain::from_zero) return a.lo >= 0;
  return is_defined(operation, BigInterval(a), BigInterval(b));
}

double split_point(Interval a) {
  const double small = a.mignitude();
  const double large = std::min(a.magnitude(), largest);
  if (small == 0 || large / 1024 <= small) return a.midpoint();
  return std::copysign(detail::square_root(small) * detail::square_root(large), a.lo);
}

std::string lower_bound_text(double lower, int digits) {
  return in_decimal(lower, digits, MPFR_RNDD);
}

std::string upper_bound_text(double upper, int digits) {
  return in_decimal(upper, digits, MPFR_RNDU);
}

DefaultFloatingPoint::DefaultFloatingPoint() : changed_(!in_force()) {
  if (!changed_) return;
  std::fegetenv(&saved_);
  std::fesetenv(FE_DFL_ENV);
}

DefaultFloatingPoint::~DefaultFloatingPoint() {
  if (changed_) std::fesetenv(&saved_);
}

bool DefaultFloatingPoint::in_force() {
#ifdef __SSE2__
  constexpr unsigned denormals_are_zero = 0x40;
  return (_mm_getcsr() & (_MM_ROUND_MASK | _MM_FLUSH_ZERO_MASK | denormals_are_zero)) == 0;
#else
  const volatile double smallest = std::numeric_limits<double>::min();
  return std::fegetround() == FE_TONEAREST && smallest / 2 > 0;
#endif
}

}  // namespace worstcase
