// Intervals of any precision, in MPFI.
#pragma once

#include <mpfi.h>

#include <worstcase/numerics/validated/interval.hpp>

namespace worstcase {

/// Owns an MPFI interval, which is never empty.
class BigInterval {
 public:
  explicit BigInterval(Interval value, int bits = 53);
  BigInterval(const BigInterval& other);
  BigInterval(BigInterval&& other) noexcept;
  BigInterval& operator=(const BigInterval&) = delete;
  ~BigInterval();

  mpfi_ptr get() { return value_; }
  mpfi_srcptr get() const { return value_; }
  mpfr_srcptr lo() const { return &value_->left; }
  mpfr_srcptr hi() const { return &value_->right; }
  bool is_point() const { return mpfr_equal_p(lo(), hi()) != 0; }
  /// Rounded outwards.
  Interval rounded() const;

 private:
  mpfi_t value_;
  bool owner_ = true;
};

/// Whether the operation is certain to have a real value for all the operands.
bool is_defined(int operation, const BigInterval& a, const BigInterval& b);

/// Encloses an operation of arithmetic.h. The result is the whole line where nothing better is
/// known, as when an operand leaves the operation's domain.
BigInterval apply_to_big_intervals(int operation, int bits, const BigInterval& a,
                                   const BigInterval& b, const BigInterval& c);

}  // namespace worstcase
