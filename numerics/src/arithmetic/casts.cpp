#include <worstcase/numerics/casts.hpp>

#include <cfenv>

#include <worstcase/detail/instructions.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>

namespace worstcase {
namespace {

/// Large enough to survive a cast to float.
constexpr double least_shift = 0x1p-22;
/// What one Newton step leaves of that shift in its seed is less than this.
constexpr double least_response = 0x1p-40;

/// MPFR, but a cast makes a number smaller by a given fraction. From the first cast on, it watches
/// the inexact flag between its own calls, where only the target can have raised it.
class CastProbe final : public Arithmetic {
 public:
  CastProbe(int bits, double shift) : mpfr_(bits), shift_(shift) { epsilon = mpfr_.epsilon; }

  bool saw_rounding() {
    saw_rounding_ = saw_rounding_ || (watching_ && std::fetestexcept(FE_INEXACT) != 0);
    return saw_rounding_;
  }

 private:
  template <class Body>
  auto unwatched(const Body& body) {
    saw_rounding();
    const volatile auto result = body();
    if (watching_) std::feclearexcept(FE_INEXACT);
    return result;
  }

  wc_number operate(int operation, const wc_number* operands) override {
    wc_number result{};
    unwatched([&] { return (result = mpfr_.apply(&mpfr_, operation, operands)).value; });
    return result;
  }

  bool relate(int relation, wc_number a, wc_number b) override {
    return unwatched([&] { return mpfr_.compare(&mpfr_, relation, a, b); }) != 0;
  }

  double leave(wc_number a) override {
    return unwatched([&] {
      watching_ = true;
      // An index or a count stays what it is.
      const bool counts = detail::is_integer(a.value) && std::abs(a.value) < 0x1p53;
      return counts ? a.value : a.value * (1 - shift_);
    });
  }

  MpfrArithmetic mpfr_;
  double shift_;
  bool watching_ = false;
  bool saw_rounding_ = false;
};

}  // namespace

CastEffect effect_of_casts(const std::function<std::vector<Number>(wc_arithmetic&)>& results,
                           int bits) {
  bool saw_rounding = false;
  const auto shifted = [&](double shift) {
    CastProbe probe(bits, shift);
    const ArithmeticScope scope(&probe);
    const std::vector<Number> numbers = results(probe);
    if (shift == 0) saw_rounding = probe.saw_rounding();
    std::vector<double> values;
    for (const Number& number : numbers) values.push_back(number.approximation());
    return values;
  };
  const std::vector<double> plain = shifted(0);
  const CastEffect otherwise = saw_rounding ? CastEffect::uncertain : CastEffect::none;
  // A branch or an index that the first shift changes is not changed again by the second.
  const std::vector<double> once = shifted(least_shift);
  if (once == plain) return otherwise;
  const std::vector<double> twice = shifted(2 * least_shift);
  const auto differ = [](double a, double b) {
    return std::abs(a - b) > least_response * std::abs(a);
  };
  for (std::size_t i = 0; i < std::min({plain.size(), once.size(), twice.size()}); ++i) {
    if (differ(plain[i], once[i]) && differ(once[i], twice[i])) return CastEffect::hiding;
  }
  return otherwise;
}

}  // namespace worstcase
