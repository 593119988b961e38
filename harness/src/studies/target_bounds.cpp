#include "studies/target_bounds.hpp"

#include <worstcase/numerics/random.hpp>

#include "checks/proof.hpp"
#include "studies/input_box.hpp"
#include "target/algorithm_objectives.hpp"

namespace worstcase {
namespace {

/// For one path through one box; a fraction of a second.
constexpr std::int64_t most_work = 500'000;

std::unique_ptr<RigorousArithmetic> limited(std::unique_ptr<RigorousArithmetic> rigorous) {
  rigorous->limit_work(most_work);
  return rigorous;
}

}  // namespace

int dimension_of(const Box& box) {
  return static_cast<int>(
      std::count_if(box.begin(), box.end(), [](Interval side) { return !side.is_point(); }));
}

TargetBounds::TargetBounds(LoadedTarget& target, BoundedQuantity quantity, EnclosureMethod method,
                           Box box)
    : target_(target),
      layout_(target.layout()),
      quantity_(quantity),
      method_(method),
      box_(std::move(box)) {}

BoxBound TargetBounds::over(Box part) {
  for (int k = 0; k < layout_.size(); ++k) {
    if (layout_.block_of(k).integer) part[k] = {std::ceil(part[k].lo), std::floor(part[k].hi)};
    if (part[k].is_empty()) return {Interval::none()};
  }
  if (quantity_ == BoundedQuantity::exact_value) return exact_over(part);
  const BoxBound error =
      enclose_over(part, std::bind_front(&TargetBounds::largest_result, this), [&] {
        return limited(make_rounding_arithmetic(method_, dimension_of(part), layout_.precision()));
      });
  if (quantity_ == BoundedQuantity::absolute_error || error.obstacle != Obstacle::none)
    return error;
  if (error.range.is_empty() || error.range == 0.0) return error;
  const BoxBound size = exact_over(part);
  if (size.range.contains(0.0)) return {.obstacle = Obstacle::domain};
  return {error.range / size.range};
}

/// The objective, or the size of the algorithm's result, in exact arithmetic.
BoxBound TargetBounds::exact_over(const Box& part) {
  const auto function = [&](RigorousArithmetic& rigorous, std::span<const Number> x) {
    if (quantity_ != BoundedQuantity::exact_value) return largest_result(rigorous, x);
    const std::optional<Number> value =
        target_.evaluate_in(rigorous.arithmetic(), entries_in(rigorous, x));
    return value ? rigorous.enclosure(*value) : Interval::entire();
  };
  return enclose_over(part, function,
                      [&] { return limited(make_box_arithmetic(method_, dimension_of(part))); });
}

/// Encloses the largest magnitude among the enclosures of the algorithm's results.
Interval TargetBounds::largest_result(RigorousArithmetic& rigorous, std::span<const Number> x) {
  const auto results = target_.algorithm_in(rigorous.arithmetic(), entries_in(rigorous, x));
  if (!results) return Interval::entire();
  if (results->empty()) return Interval::none();
  Interval largest;
  for (const Number& result : *results) {
    // Here -Inf is a result, not a rejection.
    const Interval range = rigorous.enclosure(result);
    largest =
        apply_to_intervals(WC_MAX, largest, abs(range.is_empty() ? Interval::entire() : range));
  }
  return largest;
}

std::vector<Number> TargetBounds::entries_in(RigorousArithmetic& rigorous,
                                             std::span<const Number> x) const {
  const ArithmeticScope scope(&rigorous.arithmetic());
  std::vector<Number> entries;
  for (const auto [variable, sign] : layout_.sources()) {
    entries.push_back(variable < 0 ? Number(0) : (sign < 0 ? -x[variable] : x[variable]));
  }
  return entries;
}

std::optional<std::vector<double>> TargetBounds::entries_near(std::vector<double> x) const {
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = std::clamp(x[k], box_[k].lo, box_[k].hi);
  if (!layout_.project(x) || !box_contains(box_, x)) return std::nullopt;
  return layout_.entries_of(x);
}

void TargetBounds::try_point(std::vector<double> x) {
  const std::optional<std::vector<double>> entries = entries_near(std::move(x));
  if (!entries) return;
  const double value = target_.evaluate(entries->data());
  if (!(value > best_computed_ && value < Interval::infinity)) return;
  std::int64_t evaluations = 0;
  const std::optional<Proof> proof =
      prove(target_, *entries, reference_bits(*entries), evaluations);
  if (target_.paths_at(*entries) == Paths::may_differ_in_method) return;
  const double reached = proof ? proof->lower : surely_reached(*entries);
  // A value that the proof refutes must not hide smaller ones that hold.
  best_computed_ = proof ? std::max(best_computed_, std::min(value, proof->upper)) : value;
  if (reached <= lower_) return;
  lower_ = reached;
  witness_ = *entries;
}

/// Unlike `prove`, this gives numeric_limits the meaning that it has over boxes.
double TargetBounds::surely_reached(const std::vector<double>& entries) {
  if (quantity_ != BoundedQuantity::exact_value) return -Interval::infinity;
  const auto rigorous = limited(make_rational_arithmetic());
  const std::optional<Number> value = target_.measure_in(rigorous->arithmetic(), entries);
  const Interval range = value ? rigorous->enclosure(*value) : Interval::none();
  return range.is_empty() ? -Interval::infinity : range.lo;
}

bool TargetBounds::has_one_path() {
  constexpr int samples = 200;
  if (quantity_ == BoundedQuantity::exact_value) return true;
  Random random(1);
  for (int sample = 0; sample < samples; ++sample) {
    std::vector<double> x;
    for (const Interval& side : box_) x.push_back(random.uniform(side.lo, side.hi));
    if (sample == 0 && !witness_.empty()) x = layout_.variables_of(witness_);
    const std::optional<std::vector<double>> entries = entries_near(std::move(x));
    if (entries && target_.paths_at(*entries) != Paths::same) return false;
  }
  return true;
}

}  // namespace worstcase
