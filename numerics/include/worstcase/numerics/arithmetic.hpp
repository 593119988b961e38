// The host's side of arithmetic.h: base classes for the arithmetics that a Number can run in.
#pragma once

#include <cstdint>
#include <utility>

#include <worstcase/number.hpp>

namespace worstcase {

using detail::ArithmeticScope;

/// An arithmetic for Numbers. Make it current with an ArithmeticScope, or hand it to a plugin.
/// Its functions are called through C, and so never throw.
class Arithmetic : public wc_arithmetic {
 public:
  Arithmetic();
  Arithmetic(const Arithmetic&) = delete;
  Arithmetic& operator=(const Arithmetic&) = delete;
  virtual ~Arithmetic() = default;

  /// Whether a value has left the arithmetic through a cast, or entered it from another one, so
  /// that the results are no longer all its own work.
  bool leaked() const { return met_cast_ || met_stranger_; }
  bool met_cast() const { return met_cast_; }
  bool met_stranger() const { return met_stranger_; }

 protected:
  virtual wc_number operate(int operation, const wc_number* operands) = 0;
  virtual bool relate(int relation, wc_number a, wc_number b) = 0;
  virtual double leave(wc_number a);

  std::uint64_t identity() const { return identity_; }
  /// Whether `a` has a node of this arithmetic. Otherwise only `a.value` counts.
  bool owns(wc_number a) {
    if (a.node == nullptr) return false;
    met_stranger_ = met_stranger_ || a.node->owner != identity_;
    return a.node->owner == identity_;
  }

 private:
  std::uint64_t identity_;
  bool met_cast_ = false;
  bool met_stranger_ = false;
};

/// An arithmetic each of whose numbers holds a Value.
template <class Value>
class NodeArithmetic : public Arithmetic {
 protected:
  wc_number wrap(Value value, double approximation) {
    const auto release = [](wc_node* node) { delete static_cast<Node*>(node); };
    return {approximation, new Node{{1, release, identity()}, std::move(value)}};
  }

  /// The Value in `a`, or null if `a` is the plain constant `a.value`.
  const Value* held(wc_number a) { return owns(a) ? &static_cast<Node*>(a.node)->value : nullptr; }

 private:
  struct Node : wc_node {
    Value value;
  };
};

}  // namespace worstcase
