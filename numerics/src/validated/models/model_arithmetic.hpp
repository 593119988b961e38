// What all rigorous arithmetics share: constants, comparisons, budgets and giving up.
#pragma once

#include <array>
#include <exception>

#include <worstcase/numerics/validated/rigorous_arithmetic.hpp>

namespace worstcase {

/// Thrown by a model that cannot go on. It never passes the ModelArithmetic.
struct Obstructed {
  Obstacle obstacle;
};

/// Which ways a comparison of two numbers may come out.
struct Orders {
  bool less;
  bool equal;
  bool greater;

  static Orders of_difference(Interval d) { return {d.lo<0, d.contains(0.0), d.hi> 0}; }
  /// Those of them under which a relation has the given outcome.
  Orders where(int relation, bool outcome) const {
    return {less && detail::compare_in_double(relation, 0, 1) == outcome,
            equal && detail::compare_in_double(relation, 0, 0) == outcome,
            greater && detail::compare_in_double(relation, 1, 0) == outcome};
  }
  bool any() const { return less || equal || greater; }
};

/// Runs Numbers in a Model, each of whose Values stands for a finite real number. It has
///   Value constant(double), Value variable(Interval), Value apply(operation, a, b, c),
///   Orders compare(a, b), Interval enclosure(a), int64_t cost(operation, result),
/// and, if it can follow one branch of a comparison, assume(orders, a, b).
template <class Model>
class ModelArithmetic final : public RigorousArithmetic,
                              public NodeArithmetic<typename Model::Value> {
 public:
  explicit ModelArithmetic(Model model) : model_(std::move(model)) {}

  Arithmetic& arithmetic() override { return *this; }

  Number variable(Interval range) override {
    Number result = range.midpoint();
    attempt([&] { result = Number::adopt(this->wrap(model_.variable(range), range.midpoint())); });
    return result;
  }

  Interval enclosure(const Number& result) override {
    Interval bounds = Interval::entire();
    attempt([&] {
      std::optional<Value> constant;
      const bool rejected = is_special(result.raw()) && result.raw().value < 0;
      bounds = rejected ? Interval::none() : model_.enclosure(value_of(result.raw(), constant));
    });
    return obstacle() == Obstacle::none ? bounds : Interval::entire();
  }

  Obstacle obstacle() const override {
    return obstacle_ == Obstacle::none && this->leaked() ? Obstacle::leak : obstacle_;
  }

  void refuse_epsilon() override { refuse(this->epsilon); }

  /// Makes a limit recognizable among the constants, by digits that nobody would write.
  void refuse(double& limit) {
    limit *= 0x1.fffff3c6ef373p-1;
    refused_.push_back(limit);
  }

 private:
  using Value = typename Model::Value;

  /// Runs a step unless the proof has failed already, and tells whether the proof still stands.
  template <class Step>
  bool attempt(const Step& step) {
    if (obstacle() != Obstacle::none) return false;
    try {
      if (!DefaultFloatingPoint::in_force()) throw Obstructed{Obstacle::floating_point_state};
      if (--work_left_ < 0) throw Obstructed{Obstacle::work};
      step();
    } catch (const Obstructed& obstructed) {
      obstacle_ = obstructed.obstacle;
    } catch (const std::exception&) {
      obstacle_ = Obstacle::size;
    }
    return obstacle_ == Obstacle::none;
  }

  static bool is_special(wc_number a) { return a.node == nullptr && !std::isfinite(a.value); }

  bool is_refused(double constant) const {
    return std::find(refused_.begin(), refused_.end(), std::abs(constant)) != refused_.end();
  }

  const Value& value_of(wc_number a, std::optional<Value>& constant) {
    if (const Value* value = this->held(a)) return *value;
    if (!std::isfinite(a.value)) throw Obstructed{Obstacle::non_finite};
    if (is_refused(a.value)) throw Obstructed{Obstacle::limits};
    return constant.emplace(model_.constant(a.value));
  }

  /// An infinity may start a running minimum or maximum, and may be negated.
  static std::optional<wc_number> pass_infinity(int operation, const wc_number* operands) {
    if (operation == WC_NEGATE && is_special(operands[0])) return {{-operands[0].value, nullptr}};
    if (operation != WC_MIN && operation != WC_MAX) return std::nullopt;
    const double neutral = operation == WC_MIN ? Interval::infinity : -Interval::infinity;
    for (const int k : {0, 1}) {
      if (!is_special(operands[k]) || operands[k].value != neutral) continue;
      const wc_number other = operands[1 - k];
      if (other.node != nullptr) ++other.node->references;
      return other;
    }
    return std::nullopt;
  }

  wc_number operate(int operation, const wc_number* operands) override {
    const int count = detail::row_of(operation).operands;
    const wc_number second = operands[std::min(1, count - 1)];
    const wc_number third = operands[count - 1];
    wc_number result = detail::marked_as_rounded(
        detail::apply_natively(operation, operands[0].value, second.value, third.value));
    // On the real numbers these are the same.
    if (operation == WC_FMIN || operation == WC_FMAX) {
      operation = operation == WC_FMIN ? WC_MIN : WC_MAX;
    }
    if (const auto passed = pass_infinity(operation, operands)) return *passed;
    attempt([&] {
      if (operation == WC_NEXTAFTER) throw Obstructed{Obstacle::limits};
      std::array<std::optional<Value>, 3> constants;
      const Value& a = value_of(operands[0], constants[0]);
      const Value& b = count > 1 ? value_of(second, constants[1]) : a;
      const Value& c = count > 2 ? value_of(third, constants[2]) : b;
      Value value = operation == WC_LIMIT                  ? a
                    : operation == WC_COPYSIGN             ? with_sign(a, is_negative(second))
                    : operation == WC_MULTIPLY && &a == &b ? model_.apply(WC_SQUARE, a, b, c)
                                                           : model_.apply(operation, a, b, c);
      work_left_ -= model_.cost(operation, value);
      result = this->wrap(std::move(value), result.value);
    });
    return result;
  }

  Value with_sign(const Value& a, bool negative) {
    const Value magnitude = model_.apply(WC_ABS, a, a, a);
    return negative ? model_.apply(WC_NEGATE, magnitude, magnitude, magnitude) : magnitude;
  }

  /// A model's zero has no sign, so only a constant's is known.
  bool is_negative(wc_number a) {
    if (!this->owns(a)) return std::signbit(a.value);
    if (decide(WC_LESS, a, {})) return true;
    if (decide(WC_GREATER, a, {})) return false;
    // Over a box either sign is followed, where the model can follow a branch at all.
    if constexpr (requires(const Value& x) { model_.assume(Orders{}, x, x); }) {
      model_.assume({true, true, true}, *this->held(a), *this->held(a));
      if (const std::optional<bool> turn = next_turn()) return *turn;
    }
    throw Obstructed{Obstacle::comparison};
  }

  bool relate(int relation, wc_number a, wc_number b) override {
    bool outcome = detail::compare_in_double(relation, a.value, b.value);
    attempt([&] { outcome = decide(relation, a, b); });
    return outcome;
  }

  bool decide(int relation, wc_number a, wc_number b) {
    if (relation == WC_SIGN_BIT) return is_negative(a);
    if (relation >= WC_IS_FINITE || is_special(a) || is_special(b)) {
      const auto stand_in = [&](wc_number x) { return this->owns(x) ? 0.0 : x.value; };
      return detail::compare_in_double(relation, stand_in(a), stand_in(b));
    }
    std::array<std::optional<Value>, 2> constants;
    const Value& left = value_of(a, constants[0]);
    const Value& right = value_of(b, constants[1]);
    const Orders orders =
        &left == &right ? Orders{false, true, false} : model_.compare(left, right);
    const bool may_hold = orders.where(relation, true).any();
    if (may_hold != orders.where(relation, false).any()) return may_hold;
    if constexpr (requires { model_.assume(orders, left, right); }) {
      if (const std::optional<bool> turn = next_turn()) {
        model_.assume(orders.where(relation, *turn), left, right);
        return *turn;
      }
    }
    throw Obstructed{Obstacle::comparison};
  }

  /// Even an exact input is lost by a cast, since what is done with it then is rounded unseen.
  double leave(wc_number a) override {
    if (obstacle_ == Obstacle::none) obstacle_ = Obstacle::leak;
    return a.value;
  }

  Model model_;
  Obstacle obstacle_ = Obstacle::none;
  std::vector<double> refused_;
};

}  // namespace worstcase
