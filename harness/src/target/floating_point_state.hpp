// Keeps a target's rounding mode and flush-to-zero out of the harness's own arithmetic.
#pragma once

#include <cfenv>
#include <cstdint>
#include <string>
#include <vector>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace worstcase {

/// The target runs in the state that loading it left, as it would in its author's program. A change
/// that it makes during an evaluation is undone afterwards.
class FloatingPointState {
 public:
  /// To be made before the target is loaded.
  FloatingPointState() : ours_(control()), theirs_(ours_) { std::fegetenv(&environment_); }

  void loaded() {
    if (control() != ours_) theirs_ = control();
    std::fesetenv(&environment_);
  }

  void enter() const {
    if (theirs_ != ours_) set_control(theirs_);
  }

  void leave() {
    const unsigned left = control();
    if (left == ours_) return;
    changed_ = changed_ || left != theirs_;
    std::fesetenv(&environment_);
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> warnings;
    if (theirs_ != ours_) {
      warnings.emplace_back(
          "loading the target changed the floating-point state (flush-to-zero, as -ffast-math "
          "sets, or the rounding mode); the target ran in that state, and the search did not");
    }
    if (changed_) {
      warnings.emplace_back(
          "the target left the floating-point state (the rounding mode or flush-to-zero) changed "
          "after an evaluation; it was restored each time");
    }
    return warnings;
  }

 private:
#ifdef __x86_64__
  // The low six bits are exception flags, which any arithmetic may raise.
  static unsigned control() {
    return _mm_getcsr() & ~0x3fU;
  }
  static void set_control(unsigned bits) {
    _mm_setcsr(bits);
  }
#elif defined(__aarch64__)
  // FPCR holds the rounding mode and flush-to-zero in its low half. Exception flags are in FPSR.
  static unsigned control() {
    std::uint64_t bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return static_cast<unsigned>(bits);
  }
  static void set_control(unsigned bits) {
    asm volatile("msr fpcr, %0" : : "r"(std::uint64_t{bits}) : "memory");
  }
#else
  static unsigned control() {
    return static_cast<unsigned>(std::fegetround());
  }
  static void set_control(unsigned bits) {
    std::fesetround(static_cast<int>(bits));
  }
#endif

  std::fenv_t environment_;
  unsigned ours_;
  unsigned theirs_;
  bool changed_ = false;
};

}  // namespace worstcase
