#include <worstcase/formats/quantities.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include <worstcase/error.hpp>

namespace worstcase {
namespace {

[[noreturn]] void refuse(std::string_view option, std::string_view text, std::string_view rule) {
  throw InputError(fmt::format("{} is '{}', but must be {}", option, text, rule));
}

/// Takes a number off the front of the text.
template <class Value>
std::optional<Value> take(std::string_view& text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Value value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(static_cast<double>(value))) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return value;
}

template <class Value>
std::optional<Value> whole_text(std::string_view text) {
  const std::optional<Value> value = take<Value>(text);
  return text.empty() ? value : std::nullopt;
}

/// Takes the letters off the front of the text, in lower case and without the spaces around them.
std::string take_unit(std::string_view& text) {
  std::string unit;
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto c = static_cast<unsigned char>(text.front());
    if (std::isalpha(c) == 0 && c != ' ') break;
    if (c != ' ') unit += static_cast<char>(std::tolower(c));
  }
  return unit;
}

}  // namespace

double parse_real(std::string_view option, std::string_view text) {
  const std::optional<double> value = whole_text<double>(text);
  if (!value) refuse(option, text, "a finite number");
  return *value;
}

std::int64_t parse_count(std::string_view option, std::string_view text, std::int64_t lo,
                         std::int64_t hi) {
  std::optional<std::int64_t> count = whole_text<std::int64_t>(text);
  const std::optional<double> real = whole_text<double>(text);
  if (!real || *real != std::floor(*real)) refuse(option, text, "a whole number");
  if (!count && std::abs(*real) < 0x1p63) count = static_cast<std::int64_t>(*real);
  if (count ? *count < lo : *real < 0) refuse(option, text, fmt::format("at least {}", lo));
  if (!count || *count > hi) refuse(option, text, fmt::format("at most {}", hi));
  return *count;
}

std::uint64_t parse_seed(std::string_view option, std::string_view text) {
  if (const auto seed = whole_text<std::uint64_t>(text)) return *seed;
  return static_cast<std::uint64_t>(parse_count(option, text));
}

double parse_seconds(std::string_view option, std::string_view text) {
  using Unit = std::pair<std::string_view, double>;
  constexpr std::array<Unit, 8> units{{{"", 1},
                                       {"ms", 1e-3},
                                       {"s", 1},
                                       {"sec", 1},
                                       {"m", 60},
                                       {"min", 60},
                                       {"h", 3600},
                                       {"d", 86400}}};
  constexpr std::string_view rule = "a positive time such as 500ms, 30s, 5m or 2h";
  double seconds = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const bool first = rest.size() == text.size();
    const std::optional<double> amount = take<double>(rest);
    const std::string name = take_unit(rest);
    const auto* unit =
        std::find_if(units.begin(), units.end(), [&](const Unit& u) { return u.first == name; });
    const bool bare = name.empty() && !(first && rest.empty());
    if (!amount || *amount < 0 || unit == units.end() || bare) refuse(option, text, rule);
    seconds += *amount * unit->second;
  }
  if (!(seconds > 0 && std::isfinite(seconds))) refuse(option, text, rule);
  return seconds;
}

std::int64_t parse_bytes(std::string_view option, std::string_view text) {
  std::string_view rest = text;
  const std::optional<double> amount = take<double>(rest);
  const std::string unit = take_unit(rest);
  const std::size_t power = unit.empty() ? 0 : std::string_view("bkmgt").find(unit[0]);
  const std::string tail = unit.empty() ? "" : unit.substr(1);
  const bool known = power != std::string::npos && (tail.empty() || tail == "b" || tail == "ib");
  const double bytes = amount && known ? std::ldexp(*amount, 10 * static_cast<int>(power)) : 0;
  if (!rest.empty() || bytes < 1 || bytes >= 0x1p63) {
    refuse(option, text, "a positive size such as 512M or 2G");
  }
  return static_cast<std::int64_t>(bytes);
}

}  // namespace worstcase
