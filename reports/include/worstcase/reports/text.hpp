// A report in words, for a terminal or a log. The pages use the same sentences.
#pragma once

#include <string>
#include <string_view>

#include <worstcase/report.hpp>
#include <worstcase/reports/environment.hpp>

namespace worstcase {

/// A value to four or five digits, as people write it: 7.939, 1.226e5, 3.2e-9.
std::string brief(double value);

/// A count with its thousands marked: 1,000,000.
std::string grouped(std::int64_t count);

/// Text from a plugin or a file, with the characters that would control a terminal made harmless.
std::string printable(std::string_view text);

/// A parameter's value as `--set` takes it.
std::string to_text(const ParameterValue& value);

/// "ge-growth (n=4, pivot=partial)".
std::string title_of(const TargetSummary& target);

/// What was found, in a sentence.
std::string verdict(const Report& report);

/// How the search went, in a sentence.
std::string to_text(const Search& search);

/// "confirmed: 7.9391 in 255-bit arithmetic", and so on.
std::string to_text(const Verification& verification);

/// "A: condition number 12.3, entries from 0.02 to 0.75 in magnitude".
std::string to_text(const Conditioning& details);

std::string to_text(const Neighbourhood& neighbourhood);

/// "crash, seen 3 times: it was killed by SIGSEGV".
std::string to_text(const Finding& finding);

/// The arrays as aligned tables, of which only a corner is shown if they are large.
std::string to_text(const Arrays& arrays);

/// The command that runs `verb` on the report in `file`, with its plugin or program given again.
std::string replay_command(const Report& report, std::string_view file,
                           std::string_view verb = "replay");

/// All of it. The replay command is left out if `file` is empty.
std::string to_text(const Report& report, std::string_view file);

}  // namespace worstcase
