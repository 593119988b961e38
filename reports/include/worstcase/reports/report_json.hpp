// Reports from bytes that have already been read.
#pragma once

#include <string_view>

#include <worstcase/report.hpp>

namespace worstcase {

inline constexpr std::string_view report_schema = "worstcase-report/1";

/// Whether a file's bytes, in whatever encoding, claim to be a report of some version.
bool is_report(std::string_view bytes);

/// Throws InputError, naming `source` and the field, for what is not a whole report.
Report parse_report(std::string_view bytes, std::string_view source);

}  // namespace worstcase
