#include <worstcase/numerics/arithmetic.hpp>

#include <atomic>
#include <limits>

namespace worstcase {
namespace {

// A plugin may link its own copy of this file, so the counter starts from its own address.
std::uint64_t new_identity() {
  static std::atomic<std::uint64_t> count = 0;
  return (reinterpret_cast<std::uintptr_t>(&count) << 24) + ++count;
}

}  // namespace

Arithmetic::Arithmetic() : wc_arithmetic{}, identity_(new_identity()) {
  size = sizeof(wc_arithmetic);
  epsilon = std::numeric_limits<double>::epsilon();
  smallest = std::numeric_limits<double>::min();
  largest = std::numeric_limits<double>::max();
  tiniest = std::numeric_limits<double>::denorm_min();
  apply = [](wc_arithmetic* self, int operation, const wc_number* operands) {
    return static_cast<Arithmetic*>(self)->operate(operation, operands);
  };
  compare = [](wc_arithmetic* self, int relation, wc_number a, wc_number b) -> int {
    return static_cast<Arithmetic*>(self)->relate(relation, a, b);
  };
  to_double = [](wc_arithmetic* self, wc_number a) {
    return static_cast<Arithmetic*>(self)->leave(a);
  };
}

double Arithmetic::leave(wc_number a) {
  // A number without a node may be an input, and all that is done with it next is unseen.
  met_cast_ = true;
  return a.value;
}

}  // namespace worstcase
