// Single, half and bfloat16, simulated exactly in double.
#pragma once

#include <optional>
#include <string_view>

#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/precision.hpp>

namespace worstcase {

/// An IEEE binary format.
struct Format {
  std::string_view name;
  int digits;        ///< Bits of the significand.
  int max_exponent;  ///< The largest number lies just under 2^(max_exponent + 1).
  /// Inputs default to magnitudes from 1 / this to this, so that a product of a few stays in range.
  double default_magnitude;

  double unit_roundoff() const;
  double smallest_normal() const;
  double largest() const;
};

const Format& format_of(Precision precision);
std::optional<Precision> precision_named(std::string_view name);

/// Rounds to nearest, ties to even, with gradual underflow and overflow to infinity.
double round_to(Precision precision, double x);

/// The next number of the precision after `x`, which must belong to it, upwards or downwards.
double next_in(Precision precision, double x, bool upwards);

/// Rounds operands and results to a precision. A double has more than 2p + 2 bits for each low
/// precision p, so + - * / and sqrt are correctly rounded (Figueroa, 1995). In single, the other
/// functions are the C library's for float.
class RoundedArithmetic final : public Arithmetic {
 public:
  explicit RoundedArithmetic(Precision precision);

  /// Inexact results are marked as rounded, unless they are to be measured in another arithmetic.
  void mark_results(bool marking) { marking_ = marking; }

 private:
  wc_number operate(int operation, const wc_number* operands) override;
  bool relate(int relation, wc_number a, wc_number b) override;
  double leave(wc_number a) override;

  double rounded(int operation, double a, double b, double c) const;

  Precision precision_;
  bool marking_ = true;
};

}  // namespace worstcase
