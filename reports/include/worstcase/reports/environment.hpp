// The names and values of Report::environment, among which are the files of the target's code.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace worstcase {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

/// Empty if there is no such name.
std::string value_in(const NamedTexts& texts, const std::string& name);

/// The entry for a library, a program or a script: "file NAME", and a line as xxh64sum prints it.
std::pair<std::string, std::string> file_entry(const std::string& name, const std::string& path,
                                               const std::string& hash);

/// The paths of the files, by their names.
NamedTexts file_paths(const NamedTexts& environment);

/// The hashes of the files by their names, and the plugin's, sorted. Where these are the same so is
/// the code, wherever it lies.
NamedTexts code_hashes(const NamedTexts& environment);

/// A line for each value that is no longer the same. A file that has only moved is the same.
std::vector<std::string> environment_changes(const NamedTexts& before, const NamedTexts& after);

}  // namespace worstcase
