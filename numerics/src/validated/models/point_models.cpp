// The arithmetics that enclose a value at one point: MPFI intervals and GMP rationals.
#include <gmpxx.h>

#include <variant>

#include "arithmetic/big_operations.hpp"
#include "validated/big_interval.hpp"
#include "validated/models/model_arithmetic.hpp"

namespace worstcase {
namespace {

class BigIntervalModel {
 public:
  using Value = BigInterval;
  explicit BigIntervalModel(int bits) : bits_(std::max(bits, 53)) {}

  static Value constant(double x) { return BigInterval(x); }
  static Value variable(Interval range) { return BigInterval(range); }
  static Interval enclosure(const Value& a) { return a.rounded(); }

  Value apply(int operation, const Value& a, const Value& b, const Value& c) const {
    if (!is_defined(operation, a, b)) throw Obstructed{Obstacle::domain};
    return apply_to_big_intervals(operation, bits_, a, b, c);
  }

  static Orders compare(const Value& a, const Value& b) {
    const int lowest = mpfr_cmp(a.lo(), b.hi());
    const int highest = mpfr_cmp(a.hi(), b.lo());
    return {lowest < 0, lowest <= 0 && highest >= 0, highest > 0};
  }

  std::int64_t cost(int operation, const Value& /*result*/) const {
    return std::int64_t{cost_in_mpfr(operation)} * (1 + bits_ / 512) - 1;
  }

 private:
  int bits_;
};

/// The size guard: the most limbs in a numerator and its denominator together.
constexpr std::size_t max_limbs = 4096;
constexpr int irrational_bits = 512;

std::size_t limbs_of(const mpq_class& a) {
  return mpz_size(a.get_num_mpz_t()) + mpz_size(a.get_den_mpz_t());
}

std::optional<mpq_class> exact_root(const mpq_class& a) {
  if (mpz_perfect_square_p(a.get_num_mpz_t()) == 0) return std::nullopt;
  if (mpz_perfect_square_p(a.get_den_mpz_t()) == 0) return std::nullopt;
  return mpq_class(sqrt(a.get_num()), sqrt(a.get_den()));
}

std::optional<mpq_class> exact_power(const mpq_class& a, const mpq_class& b) {
  if (b.get_den() != 1 || abs(b) > max_limbs / limbs_of(a) || a == 0) return std::nullopt;
  const long exponent = b.get_num().get_si();
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), a.get_num_mpz_t(), std::abs(exponent));
  mpz_pow_ui(result.get_den_mpz_t(), a.get_den_mpz_t(), std::abs(exponent));
  return exponent < 0 ? mpq_class(1 / result) : result;
}

std::optional<mpq_class> exactly_scaled(const mpq_class& a, const mpq_class& exponent) {
  if (abs(exponent) > 64 * max_limbs) return std::nullopt;
  const long shift = exponent.get_num().get_si();
  return shift < 0 ? mpq_class(a >> -shift) : mpq_class(a << shift);
}

mpq_class floor_of(const mpq_class& a) {
  mpq_class result;
  mpz_fdiv_q(result.get_num_mpz_t(), a.get_num_mpz_t(), a.get_den_mpz_t());
  return result;
}

/// Empty if the result is not known to be rational.
std::optional<mpq_class> apply_exactly(int operation, const mpq_class& a, const mpq_class& b,
                                       const mpq_class& c) {
  if (operation == WC_DIVIDE && b == 0) throw Obstructed{Obstacle::domain};
  // clang-format off
  switch (operation) {
    case WC_ADD: return mpq_class(a + b);
    case WC_SUBTRACT: return mpq_class(a - b);
    case WC_MULTIPLY: return mpq_class(a * b);
    case WC_DIVIDE: return mpq_class(a / b);
    case WC_MIN: return std::min(a, b);
    case WC_MAX: return std::max(a, b);
    case WC_POW: return exact_power(a, b);
    case WC_HYPOT: return exact_root(a * a + b * b);
    case WC_FMA: return mpq_class(a * b + c);
    case WC_NEGATE: return mpq_class(-a);
    case WC_ABS: return mpq_class(abs(a));
    case WC_SQUARE: return mpq_class(a * a);
    case WC_SQRT: return exact_root(a);
    case WC_LDEXP: return exactly_scaled(a, b);
    case WC_TRUNC: return a < 0 ? mpq_class(-floor_of(-a)) : floor_of(a);
    case WC_FLOOR: return floor_of(a);
    case WC_CEIL: return mpq_class(-floor_of(-a));
    default: return std::nullopt;
  }
  // clang-format on
}

class RationalModel {
 public:
  using Value = std::variant<mpq_class, BigInterval>;

  static Value constant(double x) { return mpq_class(x); }
  static Value variable(Interval range) { return BigInterval(range); }
  static Interval enclosure(const Value& a) { return interval_of(a).rounded(); }

  Value apply(int operation, const Value& a, const Value& b, const Value& c) const {
    if (exact(a) != nullptr && exact(b) != nullptr && exact(c) != nullptr) {
      if (auto result = apply_exactly(operation, *exact(a), *exact(b), *exact(c))) {
        if (limbs_of(*result) > max_limbs) throw Obstructed{Obstacle::size};
        return std::move(*result);
      }
    }
    return intervals_.apply(operation, interval_of(a), interval_of(b), interval_of(c));
  }

  static Orders compare(const Value& a, const Value& b) {
    if (exact(a) == nullptr || exact(b) == nullptr) {
      return BigIntervalModel::compare(interval_of(a), interval_of(b));
    }
    return Orders::of_difference(cmp(*exact(a), *exact(b)));
  }

  /// Reducing a fraction takes a greatest common divisor, which is quadratic at these sizes.
  std::int64_t cost(int operation, const Value& result) const {
    if (exact(result) == nullptr) return intervals_.cost(operation, std::get<BigInterval>(result));
    const auto limbs = static_cast<std::int64_t>(limbs_of(*exact(result)));
    return limbs / 2 + limbs * limbs / 512;
  }

 private:
  static const mpq_class* exact(const Value& a) { return std::get_if<mpq_class>(&a); }

  static BigInterval interval_of(const Value& a) {
    if (exact(a) == nullptr) return std::get<BigInterval>(a);
    BigInterval result(0.0, irrational_bits);
    mpfi_set_q(result.get(), exact(a)->get_mpq_t());
    return result;
  }

  BigIntervalModel intervals_{irrational_bits};
};

}  // namespace

std::unique_ptr<RigorousArithmetic> make_big_interval_arithmetic(int bits) {
  return std::make_unique<ModelArithmetic<BigIntervalModel>>(BigIntervalModel(bits));
}

std::unique_ptr<RigorousArithmetic> make_rational_arithmetic() {
  return std::make_unique<ModelArithmetic<RationalModel>>(RationalModel());
}

}  // namespace worstcase
