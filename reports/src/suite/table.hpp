// The table of a suite's hunts, which the terminal, Markdown and the page share.
#pragma once

#include <worstcase/reports/suite_summary.hpp>

namespace worstcase {

/// A heading that starts with '>' marks a column of numbers. The first two columns are the hunt's
/// name and its verdict.
std::vector<std::string> table_headings(const SuiteSummary& summary);
std::vector<std::string> table_row(const SuiteSummary& summary, const HuntOutcome& hunt);

/// "nightly.toml, seed 5, shard 1 of 2".
std::string subject_of(const SuiteSummary& summary);

/// Whether there is more to say of a hunt than its row does.
bool is_notable(const HuntOutcome& hunt);

}  // namespace worstcase
