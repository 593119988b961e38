// Which shared libraries a file would load, and which a process has loaded.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

struct Dependency {
  std::string name;  ///< As it is asked for: a soname, or a path.
  std::string path;  ///< With links followed.
};

/// The libraries of a program or a library on its own, in the order in which symbols are looked up
/// in them. The system's loader is asked, and runs none of their code. Nothing if it cannot tell.
/// `library_path` replaces LD_LIBRARY_PATH.
std::optional<std::vector<Dependency>> dependencies_of(
    const std::filesystem::path& file, const std::optional<std::string>& library_path = {});

/// The files that a process has mapped as code, sorted.
std::vector<std::string> mapped_code(int pid);

/// Whether the name is that of the loader, or of the C or C++ runtime. The maths library is not.
bool is_runtime(std::string_view name);

}  // namespace worstcase
