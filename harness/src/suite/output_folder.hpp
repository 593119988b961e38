// The files that a suite leaves in its output folder.
#pragma once

#include <filesystem>

#include <worstcase/report.hpp>
#include <worstcase/reports/suite_summary.hpp>

namespace worstcase {

/// summary.json, or for one of several shards a name of its own, so that they can share a folder.
std::filesystem::path own_summary(const std::filesystem::path& out, const SuiteSummary& summary);

/// Writes the summary in all its forms. Throws JobError.
void write_summary(const std::filesystem::path& out, const SuiteSummary& summary);

/// Writes a hunt's report and its page, and names them in its outcome. Throws JobError.
void write_hunt(const std::filesystem::path& out, const Report& report, HuntOutcome& outcome);

}  // namespace worstcase
