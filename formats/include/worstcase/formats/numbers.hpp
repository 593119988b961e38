// Numbers as people and their programs spell them. Nothing here depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace worstcase {

/// The double nearest to the whole of `text`, or nothing if it is no number. Reads decimal and hex
/// floats, a plus or a Unicode minus, Fortran's exponents (1D-3, 1.0-100), inf, infinity and nan.
/// A number too large for a double is infinite.
std::optional<double> parse_number(std::string_view text);

/// A real or complex number.
struct Numeral {
  double real = 0;
  double imaginary = 0;
  /// Whether an imaginary part was written, even a zero one.
  bool complex = false;
};

/// Reads what parse_number does, and complex numbers: 1+2i, 1 - 2im, (1+2j), 2i, (1,2).
std::optional<Numeral> parse_entry(std::string_view text);

/// The shortest decimal that reads back to the same bits, always with a point or an exponent, so
/// that no language takes it for an integer: 1.0, -0.0, 1e-300. Otherwise inf, -inf or nan.
std::string exact_decimal(double value);

}  // namespace worstcase
