#include <worstcase/numerics/mpfr_arithmetic.hpp>

#include <mpfr.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace worstcase {
namespace {

constexpr mpfr_rnd_t nearest = MPFR_RNDN;

/// The limbs follow in the same allocation, through MPFR's custom interface.
struct Node : wc_node {
  mpfr_t value;
};

Node* new_node(int bits, std::uint64_t owner) {
  void* memory = ::operator new(sizeof(Node) + mpfr_custom_get_size(bits));
  const auto release = [](wc_node* node) { ::operator delete(node); };
  Node* node = new (memory) Node{{1, release, owner}, {}};
  mpfr_custom_init(node + 1, bits);
  mpfr_custom_init_set(node->value, MPFR_NAN_KIND, 0, bits, node + 1);
  return node;
}

/// A number's own MPFR value, or a constant's, on the stack.
class Operand {
 public:
  Operand(wc_number number, bool owned) {
    if (owned) {
      value_ = static_cast<Node*>(number.node)->value;
      return;
    }
    mpfr_custom_init_set(constant_, MPFR_NAN_KIND, 0, 53, limbs_);
    mpfr_set_d(constant_, number.value, nearest);
    value_ = constant_;
  }
  Operand(const Operand&) = delete;
  mpfr_srcptr get() const { return value_; }

 private:
  mpfr_srcptr value_;
  mpfr_t constant_;
  mp_limb_t limbs_[2];
};

int apply_unary(int operation, mpfr_ptr r, mpfr_srcptr a) {
  // clang-format off
  switch (operation) {
    case WC_NEGATE: return mpfr_neg(r, a, nearest);
    case WC_ABS: return mpfr_abs(r, a, nearest);
    case WC_SQUARE: return mpfr_sqr(r, a, nearest);
    case WC_SQRT: return mpfr_sqrt(r, a, nearest);
    case WC_CBRT: return mpfr_cbrt(r, a, nearest);
    case WC_EXP: return mpfr_exp(r, a, nearest);
    case WC_EXPM1: return mpfr_expm1(r, a, nearest);
    case WC_LOG: return mpfr_log(r, a, nearest);
    case WC_LOG1P: return mpfr_log1p(r, a, nearest);
    case WC_LOG2: return mpfr_log2(r, a, nearest);
    case WC_LOG10: return mpfr_log10(r, a, nearest);
    case WC_SIN: return mpfr_sin(r, a, nearest);
    case WC_COS: return mpfr_cos(r, a, nearest);
    case WC_TAN: return mpfr_tan(r, a, nearest);
    case WC_ASIN: return mpfr_asin(r, a, nearest);
    case WC_ACOS: return mpfr_acos(r, a, nearest);
    case WC_ATAN: return mpfr_atan(r, a, nearest);
    case WC_SINH: return mpfr_sinh(r, a, nearest);
    case WC_COSH: return mpfr_cosh(r, a, nearest);
    case WC_TANH: return mpfr_tanh(r, a, nearest);
    case WC_FLOOR: return mpfr_floor(r, a);
    case WC_CEIL: return mpfr_ceil(r, a);
    default: return 0;
  }
  // clang-format on
}

int apply_binary(int operation, mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b) {
  // clang-format off
  switch (operation) {
    case WC_ADD: return mpfr_add(r, a, b, nearest);
    case WC_SUBTRACT: return mpfr_sub(r, a, b, nearest);
    case WC_MULTIPLY: return mpfr_mul(r, a, b, nearest);
    case WC_DIVIDE: return mpfr_div(r, a, b, nearest);
    case WC_MIN: return mpfr_set(r, mpfr_less_p(b, a) || mpfr_nan_p(b) ? b : a, nearest);
    case WC_MAX: return mpfr_set(r, mpfr_greater_p(b, a) || mpfr_nan_p(b) ? b : a, nearest);
    case WC_POW: return mpfr_pow(r, a, b, nearest);
    case WC_ATAN2: return mpfr_atan2(r, a, b, nearest);
    case WC_HYPOT: return mpfr_hypot(r, a, b, nearest);
    default: return 0;
  }
  // clang-format on
}

}  // namespace

MpfrArithmetic::MpfrArithmetic(int bits) : bits_(std::max(bits, 53)) {
  epsilon = std::ldexp(1.0, 1 - std::min(bits_, 1000));
}

wc_number MpfrArithmetic::operate(int operation, const wc_number* operands) {
  Node* result = new_node(bits_, identity());
  const Operand a(operands[0], owns(operands[0]));
  if (detail::operand_count(operation) == 1) {
    apply_unary(operation, result->value, a.get());
  } else if (const Operand b(operands[1], owns(operands[1])); operation == WC_FMA) {
    const Operand c(operands[2], owns(operands[2]));
    mpfr_fma(result->value, a.get(), b.get(), c.get(), nearest);
  } else {
    apply_binary(operation, result->value, a.get(), b.get());
  }
  return {mpfr_get_d(result->value, nearest), result};
}

bool MpfrArithmetic::relate(int relation, wc_number a, wc_number b) {
  const Operand left(a, owns(a));
  if (relation == WC_IS_FINITE) return mpfr_number_p(left.get()) != 0;
  if (relation == WC_IS_NAN) return mpfr_nan_p(left.get()) != 0;
  const Operand right(b, owns(b));
  if (mpfr_unordered_p(left.get(), right.get()) != 0) return false;
  return detail::compare_in_double(relation, mpfr_cmp(left.get(), right.get()), 0);
}

}  // namespace worstcase
