#include <worstcase/numerics/settle.hpp>

#include <algorithm>
#include <cmath>

namespace worstcase {
namespace {

/// A term that is 2^-this of another is below anything that a double could show of it.
constexpr int spare_bits = 1100;
constexpr int usual_most_bits = 1 << 16;
/// Work times bits, at which a run takes some hundredths of a second.
constexpr double costly = 0x1p24;

struct Run {
  int bits = 0;
  double value = NAN;
  double lack = HUGE_VAL;  ///< The bits that the value, or a comparison on the way, still needs.
  double work = 0;
};

bool agree(double a, double b) {
  return a == b || (std::isnan(a) && std::isnan(b)) ||
         std::abs(a - b) <= 0x1p-46 * std::min(std::abs(a), std::abs(b));
}

}  // namespace

Settled settle(const std::function<Number(MpfrArithmetic&)>& formula, int bits, bool twice) {
  const int deep = bits + spare_bits;
  const int most_bits = std::max(usual_most_bits, 4 * bits);
  Settled settled;
  for (Run last;;) {
    MpfrArithmetic mpfr(bits);
    const ArithmeticScope scope(&mpfr);
    const Number number = formula(mpfr);
    const double missing = mpfr.missing_bits(number);
    const Run run{bits, number.approximation(), std::max(missing, mpfr.doubt() + spare_bits),
                  static_cast<double>(mpfr.work())};
    settled = {run.value,         bits, settled.runs + 1, mpfr.met_cast(), mpfr.met_stranger(),
               mpfr.met_rounded()};
    if (settled.rounded) break;
    const bool sure = missing <= 0 && mpfr.doubt() == -HUGE_VAL;
    const bool agreed = last.bits > 0 && agree(run.value, last.value);
    if (sure && (agreed || !(twice || mpfr.met_limits()))) return settled;
    // Bounds that do not narrow as the precision rises are of no use in an iteration. In other
    // code they mean that a term is still being lost.
    const bool stuck = last.bits > 0 && run.lack >= last.lack - (bits - last.bits) / 2.0;
    const bool iterates = mpfr.met_limits() || run.work > 1.5 * last.work;
    if (agreed && bits >= deep &&
        (run.lack <= 0 || (stuck && (iterates || run.work * bits > costly)))) {
      return settled;
    }
    if (bits >= most_bits || (stuck && settled.kept && bits >= deep && !iterates)) break;
    const double wanted = sure ? 0 : std::max<double>(bits + run.lack + 64, deep);
    const double furthest = std::max(4 * bits, deep + 64);
    bits = std::min(most_bits, static_cast<int>(std::clamp(wanted, 2.0 * bits + 1, furthest)));
    last = run;
  }
  settled.value.reset();
  return settled;
}

}  // namespace worstcase
