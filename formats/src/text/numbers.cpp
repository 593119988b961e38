#include <worstcase/formats/numbers.hpp>

#include <fmt/format.h>
#include <locale.h>

#include <charconv>
#include <cmath>
#include <cstdlib>

#include <worstcase/formats/text.hpp>

namespace worstcase {
namespace {

/// With the minus signs of typesetting made ASCII, and in lower case.
std::string plain_spelling(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const bool minus = text.starts_with("\u2212") || text.starts_with("\u2013");
    const bool infinity = text.starts_with("\u221E");
    plain += minus ? "-" : infinity ? "inf" : text.substr(0, 1);
    text.remove_prefix(minus || infinity ? 3 : 1);
  }
  return lower_case(plain);
}

/// Fortran writes D or Q for E, and drops the letter to make room for a third digit.
void respell_exponent(std::string& text) {
  if (text.find('x') != std::string::npos) return;
  const std::size_t letter = text.find_first_of("dq");
  if (letter != std::string::npos) text[letter] = 'e';
  const std::size_t sign = text.find_first_of("+-", 1);
  if (sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign &&
      text[sign - 1] >= '0' && text[sign - 1] <= '9') {
    text.insert(sign, 1, 'e');
  }
}

std::optional<double> parse_unusual(std::string_view text) {
  std::string plain = plain_spelling(trimmed(text));
  if (plain.empty()) return std::nullopt;
  respell_exponent(plain);
  // Unlike from_chars, strtod reads "0x" and "+", and rounds what is out of range.
  static const locale_t c_locale = ::newlocale(LC_ALL_MASK, "C", nullptr);
  char* end = nullptr;
  const double value = ::strtod_l(plain.c_str(), &end, c_locale);
  if (end != plain.data() + plain.size()) return std::nullopt;
  return value;
}

/// The number before an imaginary unit, whose sign may stand apart: "- 2".
std::optional<double> parse_coefficient(std::string_view text) {
  if (text.ends_with('*')) text.remove_suffix(1);
  if (!text.starts_with('+') && !text.starts_with('-')) return parse_number(text);
  const std::optional<double> size = parse_number(text.substr(1));
  return size && text.front() == '-' ? -*size : size;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (text.empty()) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size()) return value;
  return parse_unusual(text);
}

std::optional<Numeral> parse_entry(std::string_view text) {
  if (const auto real = parse_number(text)) return Numeral{*real};
  const std::string plain = plain_spelling(trimmed(text));
  text = plain;
  if (text.starts_with('(') && text.ends_with(')')) {
    text = text.substr(1, text.size() - 2);
    const std::size_t comma = text.find(',');
    const auto real = parse_number(text.substr(0, comma));
    const auto imaginary =
        comma < text.size() ? parse_number(text.substr(comma + 1)) : std::nullopt;
    if (real && imaginary) return Numeral{*real, *imaginary, true};
  }
  const std::size_t unit = text.ends_with("im") ? 2 : text.ends_with('i') || text.ends_with('j');
  // No double needs so many digits, and the search for the sign is quadratic.
  if (unit == 0 || text.size() > 2000) return std::nullopt;
  text.remove_suffix(unit);
  for (std::size_t sign = 1; sign < text.size(); ++sign) {
    if (text[sign] != '+' && text[sign] != '-') continue;
    const auto real = parse_number(text.substr(0, sign));
    const auto imaginary = real ? parse_coefficient(text.substr(sign)) : std::nullopt;
    if (imaginary) return Numeral{*real, *imaginary, true};
  }
  if (const auto imaginary = parse_coefficient(text)) return Numeral{0, *imaginary, true};
  return std::nullopt;
}

std::string exact_decimal(double value) {
  if (std::isnan(value)) return "nan";
  std::string text = fmt::format("{}", value);
  if (text.find_first_of(".ei") == std::string::npos) text += ".0";
  return text;
}

}  // namespace worstcase
