// Bounds the rounding error of straight-line code over a box. A value is its exact counterpart plus
// an affine form in the errors of the operations so far, one symbol for each. The propagation rules
// are identities, not first-order approximations.
#include <worstcase/numerics/low_precision.hpp>

#include "validated/models/box_model.hpp"

namespace worstcase {
namespace {

class RoundingModel {
 public:
  struct Value {
    BoxModel::Value exact;
    Terms error;
    mutable Interval computed;
  };

  RoundingModel(BoxModel exact, Precision precision)
      : exact_(exact), precision_(precision), format_(&format_of(precision)) {}

  Value constant(double x) const {
    const double rounded = round_to(precision_, x);
    if (std::isinf(rounded)) throw Obstructed{Obstacle::overflow};
    return {exact_.constant(x), rounded == x ? Terms() : Terms{{0, Interval(rounded) - x}},
            rounded};
  }

  Value variable(Interval range) { return {exact_.variable(range), {}, range}; }

  Value apply(int operation, const Value& a, const Value& b, const Value& c) {
    if (!is_defined(operation, a.computed, b.computed)) throw Obstructed{Obstacle::domain};
    Value result{exact_.apply(operation, a.exact, b.exact, c.exact), {}, {}};
    result.error = propagate(operation, a, b, c, result.exact.range);
    const Interval unrounded =
        narrowed(result.exact.range + linear_range(result.error),
                 apply_to_intervals(operation, a.computed, b.computed, c.computed));
    if (!(unrounded.magnitude() <= format_->largest())) throw Obstructed{Obstacle::overflow};
    if (!is_exact(operation, a.computed, b.computed, unrounded)) {
      append_symbol(result.error, ++symbols_, largest_error(unrounded.magnitude()));
    }
    // Rounding is monotone.
    result.computed = {round_to(precision_, unrounded.lo), round_to(precision_, unrounded.hi)};
    return result;
  }

  /// A comparison is decided only if the exact and the rounded run both take it the same way.
  Orders compare(const Value& a, const Value& b) const {
    const Interval exact = exact_.difference(a.exact, b.exact);
    return Orders::of_difference(hull(exact, a.computed - b.computed));
  }

  /// Both runs are sure to take the same branch only where neither operand has an error.
  static void assume(Orders orders, const Value& a, const Value& b) {
    if (!a.error.empty() || !b.error.empty()) throw Obstructed{Obstacle::comparison};
    BoxModel::assume(orders, a.exact, b.exact);
    a.computed = narrowed(a.computed, a.exact.range);
    b.computed = narrowed(b.computed, b.exact.range);
  }

  static Interval enclosure(const Value& a) {
    return narrowed(linear_range(a.error), a.computed - a.exact.range);
  }

  static std::int64_t cost(int operation, const Value& result) {
    return BoxModel::cost(operation, result.exact) + std::ssize(result.error) / 4;
  }

 private:
  /// The operation on the computed operands, unrounded, less the operation on the exact ones.
  Terms propagate(int operation, const Value& a, const Value& b, const Value& c,
                  Interval exact) const {
    switch (operation) {
      case WC_ADD:
      case WC_SUBTRACT:
        return combine(1, a.error, operation == WC_ADD ? 1 : -1, b.error);
      case WC_MULTIPLY:
      case WC_SQUARE:
        return combine(b.computed, a.error, a.exact.range, b.error);
      case WC_FMA:
        return combine(1, propagate(WC_MULTIPLY, a, b, c, exact), 1, c.error);
      case WC_DIVIDE:
        return combine(1 / b.computed, a.error, -exact / b.computed, b.error);
      case WC_SQRT:
        return propagate_root(a, exact);
      case WC_NEGATE:
        return combine(-1, a.error);
      case WC_ABS: {
        const Interval both = hull(a.exact.range, a.computed);
        return combine({both.lo >= 0 ? 1.0 : -1.0, both.lo < 0 && both.hi <= 0 ? -1.0 : 1.0},
                       a.error);
      }
      case WC_MIN:
      case WC_MAX: {
        const Orders orders = compare(a, b);
        if (orders.less && orders.greater) {
          return {{0, hull(linear_range(a.error), linear_range(b.error))}};
        }
        return orders.less == (operation == WC_MIN) ? a.error : b.error;
      }
      case WC_LDEXP:
        if (!b.error.empty() || b.computed.magnitude() > 1000) throw Obstructed{Obstacle::overflow};
        return combine(scale(1, static_cast<int>(b.computed.lo)), a.error);
      default:
        if (!detail::row_of(operation).is_stepwise()) throw Obstructed{Obstacle::library_function};
        if (a.error.empty()) return {};
        return {{0, apply_to_intervals(operation, a.computed) - exact}};
    }
  }

  /// sqrt(x) - sqrt(y) is (x - y) / (sqrt(x) + sqrt(y)), and at most sqrt|x - y| in magnitude.
  static Terms propagate_root(const Value& a, Interval exact) {
    if (a.error.empty()) return {};
    const Interval sum = sqrt(a.computed) + exact;
    const double near_zero = sqrt(abs(linear_range(a.error))).hi;
    if (sum.lo <= near_zero) return {{0, Interval::within(near_zero)}};
    return combine(1 / sum, a.error);
  }

  bool is_exact(int operation, Interval a, Interval b, Interval result) const {
    const auto is_power_of_two = [](Interval x) {
      int exponent = 0;
      return x.is_point() && std::abs(std::frexp(x.lo, &exponent)) == 0.5;
    };
    const bool normal = result.mignitude() > format_->smallest_normal();
    if (result.is_point() && round_to(precision_, result.lo) == result.lo) return true;
    switch (operation) {
      case WC_ADD:
        return is_exact(WC_SUBTRACT, a, -b, result);
      case WC_SUBTRACT:
        // Sterbenz's lemma.
        return a == 0.0 || b == 0.0 || (!b.contains(0.0) && Interval(0.5, 2).contains(a / b));
      case WC_MULTIPLY:
        return (is_power_of_two(a) && (normal || a.magnitude() >= 1)) ||
               (is_power_of_two(b) && (normal || b.magnitude() >= 1));
      case WC_DIVIDE:
        return is_power_of_two(b) && (normal || b.magnitude() <= 1);
      case WC_LDEXP:
        return normal || b.lo >= 0;
      default:
        return operation != WC_FMA && operation != WC_SQUARE && operation != WC_SQRT;
    }
  }

  /// Half a unit in the last place of the largest result that is not itself a power of two.
  double largest_error(double magnitude) const {
    const double below = std::max(std::nextafter(magnitude, 0.0), format_->smallest_normal());
    return scale(1, std::ilogb(below) - format_->digits).hi;
  }

  BoxModel exact_;
  Precision precision_;
  const Format* format_;
  std::uint64_t symbols_ = 0;
};

}  // namespace

std::unique_ptr<RigorousArithmetic> make_rounding_arithmetic(EnclosureMethod method, int variables,
                                                             Precision precision) {
  auto arithmetic = std::make_unique<ModelArithmetic<RoundingModel>>(
      RoundingModel(BoxModel(method, variables), precision));
  // Where the two runs would see different limits, they are not the same computation.
  arithmetic->refuse_epsilon();
  if (precision != Precision::binary64) {
    arithmetic->smallest = format_of(precision).smallest_normal();
    arithmetic->largest = format_of(precision).largest();
    arithmetic->tiniest = arithmetic->smallest * 2 * format_of(precision).unit_roundoff();
    arithmetic->refuse(arithmetic->tiniest);
    arithmetic->refuse(arithmetic->smallest);
    arithmetic->refuse(arithmetic->largest);
  }
  return arithmetic;
}

}  // namespace worstcase
