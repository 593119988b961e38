// Intervals at two precisions, and then rationals, for the ties that no precision decides.
#include "checks/proof.hpp"

#include <worstcase/numerics/validated/rigorous_arithmetic.hpp>

namespace worstcase {
namespace {

/// For each arithmetic that is tried; about a tenth of a second.
constexpr std::int64_t most_work = 400'000;

bool is_sharp(Interval bounds) {
  return bounds.is_empty() ||
         (bounds.is_bounded() && bounds.width() <= 0x1p-48 * bounds.mignitude());
}

/// Whether more precision, or exact arithmetic, might get past it.
bool may_yield(Obstacle obstacle) {
  return obstacle == Obstacle::none || obstacle == Obstacle::comparison ||
         obstacle == Obstacle::domain;
}

}  // namespace

std::optional<Proof> prove(LoadedTarget& target, std::span<const double> entries, int bits,
                           std::int64_t& evaluations) {
  Interval bounds = Interval::entire();
  for (int attempt = 0; attempt < 3 && !is_sharp(bounds); ++attempt) {
    const std::unique_ptr<RigorousArithmetic> rigorous =
        attempt < 2 ? make_big_interval_arithmetic(bits << 2 * attempt)
                    : make_rational_arithmetic();
    rigorous->limit_work(most_work);
    rigorous->refuse_epsilon();
    const std::optional<Number> value = target.measure_in(rigorous->arithmetic(), entries);
    ++evaluations;
    if (value) {
      const Interval found = rigorous->enclosure(*value);
      if (found.is_empty()) return Proof{no_value, no_value};
      bounds = intersect(bounds, found);
    }
    if (!may_yield(rigorous->obstacle())) break;
  }
  if (!bounds.is_bounded()) return std::nullopt;
  return Proof{bounds.lo, bounds.hi};
}

}  // namespace worstcase
