#include <worstcase/numerics/mpfr_arithmetic.hpp>

#include <mpfr.h>

#include <algorithm>
#include <new>

#include <worstcase/detail/instructions.hpp>

#include "arithmetic/ball.hpp"
#include "arithmetic/big_operations.hpp"

namespace worstcase {
namespace {

constexpr mpfr_rnd_t nearest = MPFR_RNDN;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The centre's limbs follow in the same allocation, through MPFR's custom interface.
struct Node : wc_node {
  mpfr_t centre;
  mpfr_t radius;
  mp_limb_t radius_limb;
};

void release_node(wc_node* node) {
  ::operator delete(static_cast<void*>(node));
}

Node* new_node(int bits, std::uint64_t owner) {
  void* memory = ::operator new(sizeof(Node) + mpfr_custom_get_size(bits));
  Node* node = new (memory) Node{{1, release_node, owner}, {}, {}, 0};
  mpfr_custom_init(node + 1, bits);
  mpfr_custom_init_set(node->centre, MPFR_NAN_KIND, 0, bits, node + 1);
  mpfr_custom_init_set(node->radius, MPFR_ZERO_KIND, 0, radius_bits, &node->radius_limb);
  return node;
}

/// The least e for which a radius is under 2^e.
double exponent_of(mpfr_srcptr radius) {
  if (mpfr_regular_p(radius)) return static_cast<double>(mpfr_get_exp(radius));
  return mpfr_zero_p(radius) ? -infinity : infinity;
}

}  // namespace

/// A number's own ball, or a constant's, on the stack.
class MpfrArithmetic::Operand : public Ball {
 public:
  Operand(MpfrArithmetic& arithmetic, wc_number number) {
    if (arithmetic.owns(number) || (number.node && number.node->release == release_node)) {
      centre = static_cast<Node*>(number.node)->centre;
      radius = static_cast<Node*>(number.node)->radius;
      return;
    }
    if (number.node != nullptr) arithmetic.met_rounded_ = true;
    mpfr_custom_init_set(constant_, MPFR_NAN_KIND, 0, 53, limbs_);
    mpfr_custom_init_set(zero_, MPFR_ZERO_KIND, 0, radius_bits, limbs_ + 2);
    mpfr_set_d(constant_, number.value, nearest);
    centre = constant_;
    radius = zero_;
  }
  Operand(const Operand&) = delete;

 private:
  mpfr_t constant_;
  mpfr_t zero_;
  mp_limb_t limbs_[3];
};

MpfrArithmetic::MpfrArithmetic(int bits) : bits_(std::max(bits, 53)) {
  epsilon = detail::power_of_two(1 - std::min(bits_, 1000));
}

double MpfrArithmetic::error_exponent(const Number& a) {
  return exponent_of(Operand(*this, a.raw()).radius);
}

double MpfrArithmetic::missing_bits(const Number& a) {
  constexpr int wanted_bits = 57;
  constexpr mpfr_exp_t least_exponent = std::numeric_limits<double>::min_exponent;
  const Operand ball(*this, a.raw());
  const mpfr_exp_t size = mpfr_regular_p(ball.centre) ? mpfr_get_exp(ball.centre) : least_exponent;
  return exponent_of(ball.radius) - static_cast<double>(std::max(size, least_exponent)) +
         wanted_bits;
}

wc_number MpfrArithmetic::operate(int operation, const wc_number* operands) {
  Node* result = new_node(bits_, identity());
  const auto finish = [&](Ball a, Ball b, Ball c) {
    const int ternary =
        apply_in_mpfr(operation, result->centre, a.centre, b.centre, c.centre, nearest);
    if (bound_error(result->radius, operation, result->centre, ternary != 0, a, b, c)) return;
    doubt_ = std::max({doubt_, exponent_of(a.radius), exponent_of(b.radius)});
  };
  const int count = detail::row_of(operation).operands;
  const Operand a(*this, operands[0]);
  if (count == 1) {
    finish(a, a, a);
  } else if (const Operand b(*this, operands[1]); count == 2) {
    finish(a, b, b);
  } else {
    finish(a, b, Operand(*this, operands[2]));
  }
  work_ += cost_in_mpfr(operation);
  met_limits_ = met_limits_ || operation == WC_LIMIT || operation == WC_NEXTAFTER;
  return {mpfr_get_d(result->centre, nearest), result};
}

bool MpfrArithmetic::relate(int relation, wc_number a, wc_number b) {
  const Operand left(*this, a);
  if (relation >= WC_IS_FINITE) {
    if (relation == WC_SIGN_BIT ? left.straddles_zero() : left.is_unknown()) {
      doubt_ = std::max(doubt_, exponent_of(left.radius));
    }
    if (relation == WC_SIGN_BIT) return mpfr_signbit(left.centre);
    return relation == WC_IS_NAN ? mpfr_nan_p(left.centre) : mpfr_number_p(left.centre) != 0;
  }
  const Operand right(*this, b);
  if ((left.centre != right.centre || left.is_unknown()) && overlap(left, right)) {
    doubt_ = std::max({doubt_, exponent_of(left.radius), exponent_of(right.radius)});
  }
  if (mpfr_unordered_p(left.centre, right.centre) != 0) return false;
  return detail::compare_in_double(relation, mpfr_cmp(left.centre, right.centre), 0);
}

}  // namespace worstcase
