// Tables for a terminal, of which several reports make one.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <worstcase/report.hpp>

namespace worstcase {

/// Aligned, printable text. A heading that starts with '>' marks a column set to the right.
std::string in_columns(std::span<const std::string> headings,
                       std::span<const std::vector<std::string>> rows);

struct ReportFile {
  std::string file;
  Report report;
};

/// A row for each report.
std::string report_table(std::span<const ReportFile> reports);

/// What changed from one report to the other: question, result, input and environment.
std::string report_difference(const ReportFile& before, const ReportFile& after);

}  // namespace worstcase
