// Enclosures over a box: the natural interval extension, and three forms that narrow it.
#pragma once

#include "validated/models/model_arithmetic.hpp"
#include "validated/models/terms.hpp"

namespace worstcase {

/// The two can be disjoint only on a path that no point takes, where any answer is right.
inline Interval narrowed(Interval range, Interval bound) {
  const Interval common = intersect(range, bound);
  return common.is_empty() ? range : common;
}

/// Every value has an interval, which each operation intersects with the range of the value's form.
/// With each variable written as its midpoint plus its radius times a symbol, the form is
///  - mean-value: the value at the midpoint, and an interval slope for each variable;
///  - affine: a point coefficient for each variable and for each inexact operation (Stolfi and
///    de Figueiredo);
///  - taylor: a polynomial in the variables, and a remainder (Makino and Berz).
class BoxModel {
 public:
  struct Value {
    mutable Interval range;  ///< Narrows when a comparison's outcome is assumed.
    Terms form;
  };

  BoxModel(EnclosureMethod method, int variables);

  Value constant(Interval x) const;
  Value variable(Interval range);
  Value apply(int operation, const Value& a, const Value& b, const Value& c);
  Interval difference(const Value& a, const Value& b) const;
  Orders compare(const Value& a, const Value& b) const;
  static void assume(Orders orders, const Value& a, const Value& b);
  static Interval enclosure(const Value& a) { return a.range; }
  static std::int64_t cost(int /*operation*/, const Value& result) {
    return static_cast<std::int64_t>(result.form.size() / 4);
  }

 private:
  using Form = std::optional<Terms>;  ///< Empty where only the interval is known.

  Value apply(int operation, const Value& a, const Value& b) { return apply(operation, a, b, b); }
  Form form_of(int operation, const Value& a, const Value& b, const Value& c);
  Terms product(const Value& a, const Value& b) const;
  Terms absolute(const Value& a) const;
  Terms extremum(int sign, const Value& a, const Value& b);
  Form power_of(const Value& a, const Value& b);
  Form compose(int operation, const Value& a) const;
  Interval range_of(const Terms& form) const;
  void gather_errors(Terms& form);

  EnclosureMethod method_;
  int order_;
  int symbols_ = 0;
};

}  // namespace worstcase
