// The values of options. Each function throws InputError, naming the option and the rule.
#pragma once

#include <cstdint>
#include <string_view>

namespace worstcase {

/// A finite number.
double parse_real(std::string_view option, std::string_view text);

/// A whole number in [lo, hi], which may be written as 1e6.
std::int64_t parse_count(std::string_view option, std::string_view text, std::int64_t lo = 0,
                         std::int64_t hi = INT64_MAX);

std::uint64_t parse_seed(std::string_view option, std::string_view text);

/// A positive time such as 30, 500ms, 30s, 5m or 1h30m, in seconds.
double parse_seconds(std::string_view option, std::string_view text);

/// A positive size such as 512M or 2G, in bytes; the units are powers of 1024.
std::int64_t parse_bytes(std::string_view option, std::string_view text);

}  // namespace worstcase
