#include "validated/models/box_model.hpp"

#include "validated/models/series.hpp"

namespace worstcase {
namespace {

using enum EnclosureMethod;

/// Keeps a Taylor model to about 150 terms.
int taylor_order(int variables) {
  return variables <= 2 ? 6 : variables <= 4 ? 4 : variables <= 7 ? 3 : 2;
}

Terms with_constant(Terms a, Interval constant) {
  add_constant(a, 0);
  a.front().coefficient = constant;
  return a;
}

}  // namespace

BoxModel::BoxModel(EnclosureMethod method, int variables)
    : method_(method), order_(method == taylor ? taylor_order(variables) : 1) {}

BoxModel::Value BoxModel::constant(Interval x) const {
  return {x, method_ == natural ? Terms() : Terms{{0, x}}};
}

BoxModel::Value BoxModel::variable(Interval range) {
  if (method_ == natural || range.is_point()) return constant(range);
  if (method_ == taylor && symbols_ == max_taylor_variables) throw Obstructed{Obstacle::size};
  const std::uint64_t key = method_ == taylor ? monomial_of(symbols_) : symbols_ + 1;
  ++symbols_;
  return {range, {{0, range.midpoint()}, {key, range.radius()}}};
}

BoxModel::Value BoxModel::apply(int operation, const Value& a, const Value& b, const Value& c) {
  if (!is_defined(operation, a.range, b.range)) throw Obstructed{Obstacle::domain};
  const Interval range = apply_to_intervals(operation, a.range, b.range, c.range);
  if (method_ == natural) return constant(range);
  Form form = range.is_point() ? Form() : form_of(operation, a, b, c);
  const Interval bound = form ? range_of(*form) : Interval::entire();
  Value result{narrowed(range, bound), {}};
  // A form whose remainder alone is wider than the interval would only do harm.
  const bool useful = bound.is_bounded() && constant_term(*form).width() <= range.width();
  result.form = useful ? std::move(*form) : Terms{{0, result.range}};
  if (method_ == affine) gather_errors(result.form);
  return result;
}

Interval BoxModel::difference(const Value& a, const Value& b) const {
  if (method_ == natural) return a.range - b.range;
  return narrowed(a.range - b.range, range_of(combine(1, a.form, -1, b.form)));
}

Orders BoxModel::compare(const Value& a, const Value& b) const {
  return Orders::of_difference(difference(a, b));
}

void BoxModel::assume(Orders orders, const Value& a, const Value& b) {
  const auto order = [](const Value& small, const Value& large) {
    small.range = narrowed(small.range, {-Interval::infinity, large.range.hi});
    large.range = narrowed(large.range, {small.range.lo, Interval::infinity});
  };
  if (!orders.greater) order(a, b);
  if (!orders.less) order(b, a);
}

BoxModel::Form BoxModel::form_of(int operation, const Value& a, const Value& b, const Value& c) {
  switch (operation) {
    case WC_ADD:
      return combine(1, a.form, 1, b.form);
    case WC_SUBTRACT:
      return combine(1, a.form, -1, b.form);
    case WC_MULTIPLY:
      return product(a, b);
    case WC_DIVIDE: {
      Form reciprocal = compose(WC_DIVIDE, b);
      if (!reciprocal) return std::nullopt;
      return product(a, {1 / b.range, std::move(*reciprocal)});
    }
    case WC_MIN:
    case WC_MAX:
      return extremum(operation == WC_MAX ? 1 : -1, a, b);
    case WC_POW:
      return power_of(a, b);
    case WC_ATAN2:
      if (b.range.lo <= 0) return std::nullopt;
      return compose(WC_ATAN, apply(WC_DIVIDE, a, b));
    case WC_HYPOT:
      return compose(WC_SQRT, apply(WC_ADD, apply(WC_SQUARE, a, a), apply(WC_SQUARE, b, b)));
    case WC_FMA:
      return combine(1, product(a, b), 1, c.form);
    case WC_EXP2:
      return power_of(constant(2), a);
    case WC_LDEXP:
      if (b.range.magnitude() > 1000) return std::nullopt;
      return combine(scale(1, static_cast<int>(b.range.lo)), a.form);
    case WC_NEGATE:
      return combine(-1, a.form);
    case WC_ABS:
      return absolute(a);
    case WC_SQUARE:
      return product(a, a);
    default:
      return compose(operation, a);
  }
}

Terms BoxModel::product(const Value& a, const Value& b) const {
  if (method_ == taylor) return polynomial_product(a.form, b.form, order_);
  const Interval a0 = constant_term(a.form);
  const Interval b0 = constant_term(b.form);
  // ab = a0 b0 + (a - a0) b + a0 (b - b0)
  if (method_ == mean_value) return with_constant(combine(b.range, a.form, a0, b.form), a0 * b0);
  const Interval da = Interval::within(deviation(a.form));
  const Interval quadratic = &a == &b ? square(da) : da * Interval::within(deviation(b.form));
  return with_constant(combine(b0, a.form, a0, b.form), a0 * b0 + quadratic);
}

Terms BoxModel::absolute(const Value& a) const {
  const auto [lo, hi] = a.range;
  if (lo >= 0 || hi <= 0) return combine(lo >= 0 ? 1 : -1, a.form);
  if (method_ == mean_value || !a.range.is_bounded()) {
    return with_constant(combine({-1, 1}, a.form), abs(constant_term(a.form)));
  }
  // For any slope in [-1, 1], |x| - slope x is convex and not negative. The chord's is the best.
  const double slope = std::clamp(a.range.midpoint() / a.range.radius(), -1.0, 1.0);
  Terms form = combine(slope, a.form);
  add_constant(form, {0, hull(-lo - slope * Interval(lo), hi - slope * Interval(hi)).hi});
  return form;
}

/// max(a, b) = (a + b + |a - b|) / 2, and likewise the minimum.
Terms BoxModel::extremum(int sign, const Value& a, const Value& b) {
  const Value gap = apply(WC_SUBTRACT, a, b);
  const Interval lead = gap.range * sign;
  if (lead.lo >= 0 || lead.hi <= 0) return lead.lo >= 0 ? a.form : b.form;
  return combine(0.5, combine(1, a.form, 1, b.form), 0.5 * sign, absolute(gap));
}

BoxModel::Form BoxModel::power_of(const Value& a, const Value& b) {
  constexpr int max_exponent = 64;
  const double exponent = b.range.lo;
  if (b.range.is_point() && exponent == std::floor(exponent) &&
      std::abs(exponent) <= max_exponent) {
    Value result = constant(1);
    for (int bit = max_exponent; bit > 0; bit /= 2) {
      result = apply(WC_SQUARE, result, result);
      if ((static_cast<int>(std::abs(exponent)) & bit) != 0) result = apply(WC_MULTIPLY, result, a);
    }
    return exponent < 0 ? compose(WC_DIVIDE, result) : result.form;
  }
  if (a.range.lo <= 0) return std::nullopt;
  return compose(WC_EXP, apply(WC_MULTIPLY, b, apply(WC_LOG, a, a)));
}

BoxModel::Form BoxModel::compose(int operation, const Value& a) const {
  const Interval a0 = constant_term(a.form);
  if (method_ == mean_value) {
    const auto over_box = taylor_coefficients(operation, hull(a.range, a0), 1);
    const auto at_centre = taylor_coefficients(operation, a0, 1);
    if (over_box.empty() || at_centre.empty()) return std::nullopt;
    return with_constant(combine(over_box[1], a.form), at_centre[0]);
  }
  // Taylor's formula about a point of the range, with Lagrange's remainder.
  if (!a.range.is_bounded()) return std::nullopt;
  const double centre = std::clamp(a0.midpoint(), a.range.lo, a.range.hi);
  const auto over_box = taylor_coefficients(operation, a.range, order_ + 1);
  const auto at_centre = taylor_coefficients(operation, centre, order_);
  if (over_box.empty() || at_centre.empty()) return std::nullopt;
  const Terms step = with_constant(a.form, a0 - centre);
  Terms form = combine(at_centre[order_], step);
  for (int k = order_ - 1; k > 0; --k) {
    add_constant(form, at_centre[k]);
    form = polynomial_product(form, step, order_);
  }
  add_constant(form, at_centre[0] + over_box[order_ + 1] * power(a.range - centre, order_ + 1));
  return form;
}

Interval BoxModel::range_of(const Terms& form) const {
  return method_ == taylor ? polynomial_range(form) : linear_range(form);
}

/// Moves the widths of all coefficients to a new symbol, so that they can cancel later.
void BoxModel::gather_errors(Terms& form) {
  Interval error;
  for (Term& term : form) {
    if (term.coefficient.is_point()) continue;
    error = error + Interval(0, term.coefficient.radius());
    term.coefficient = term.coefficient.midpoint();
  }
  append_symbol(form, ++symbols_, error.hi);
}

std::unique_ptr<RigorousArithmetic> make_box_arithmetic(EnclosureMethod method, int variables) {
  return std::make_unique<ModelArithmetic<BoxModel>>(BoxModel(method, variables));
}

}  // namespace worstcase
