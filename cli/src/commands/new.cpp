// `new`: a folder with a plugin that works, to be edited into one's own.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/formats/text.hpp>

#include "hunt/make_problem.hpp"
#include "isolation/prober.hpp"
#include "output.hpp"

namespace worstcase::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view plugin_source = R"(#include <worstcase/plugin.hpp>

// The routine under test: put yours here.
static Eigen::VectorXd solve(const Eigen::MatrixXd& A, const Eigen::VectorXd& b) {{
  return A.partialPivLu().solve(b);
}}

WORSTCASE_TARGET(target, "{0}") {{
  target.describe("Solves A x = b by LU factorization with partial pivoting");
  const int n = target.parameter("n", 4, 1, 1000);
  const auto a = target.matrix("A", n, n).range(-1, 1);
  const auto rhs = target.vector("b", n).range(-1, 1);

  // How badly the routine did. Larger is worse, and NaN or a crash is a finding too.
  const auto backward_error = [=](const worstcase::Point& point) {{
    const Eigen::MatrixXd A = point[a];
    const Eigen::VectorXd b = point[rhs];
    if (b.isZero(0) || !A.fullPivLu().isInvertible()) return worstcase::rejected;
    const Eigen::VectorXd x = solve(A, b);
    point.record("x", x);
    return (b - A * x).norm() / (A.norm() * x.norm() + b.norm());
  }};
  target.objective("backward-error", backward_error).fails_above(1e-12);
}}
)";

constexpr std::string_view cmake_source = R"(cmake_minimum_required(VERSION 3.24)
project({0} LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(worstcase REQUIRED)
worstcase_add_plugin({0} {0}.cpp)
# target_link_libraries({0} PRIVATE your_library)
)";

constexpr std::string_view suite_source =
    R"(# Run with: worstcase suite suite.toml --corpus corpus --out results
[defaults]
evals = 100000

[[hunt]]
name = "{0}-4"
target = "{0}"
plugin = "build/{0}.so"
set = {{ n = 4 }}
)";

/// The name goes into C++, CMake and TOML as it stands, and must be free in each.
void require_good_name(const std::string& name) {
  const std::string lower = lower_case(name);
  if (name.empty() || name.size() > 64 || name[0] == '-' ||
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw InputError(fmt::format(
        "the name {} must be up to 64 letters, digits, - and _, as in my-lu", excerpt(name)));
  }
  constexpr std::array reserved{"all",  "clean",   "depend",     "edit_cache",
                                "help", "install", "preinstall", "rebuild_cache"};
  if (std::find(reserved.begin(), reserved.end(), name) != reserved.end()) {
    throw InputError(fmt::format("CMake reserves the name {0}; try my-{0}", name));
  }
  for (const auto& target : list_targets({})) {
    if (target.first != name) continue;
    throw InputError(fmt::format("{0} is a built-in target; try my-{0}", name));
  }
}

/// What CMake needs to find the package beside this program, if that is in no usual place.
std::string package_hint() {
  std::error_code error;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  if (error || prefix == "/usr" || prefix == "/usr/local") return "";
  return " " + shell_word("-DCMAKE_PREFIX_PATH=" + prefix.string());
}

int run(const Arguments& arguments) {
  fs::path folder = fs::path(*arguments.get("NAME")).lexically_normal();
  if (!folder.has_filename()) folder = folder.parent_path();
  const std::string name = folder.filename().string();
  require_good_name(name);
  std::error_code error;
  if (fs::exists(folder, error) &&
      !(fs::is_directory(folder, error) && fs::is_empty(folder, error))) {
    throw InputError(fmt::format("{} already exists, and is left as it is", folder.string()));
  }
  write_file(folder / (name + ".cpp"), fmt::format(plugin_source, name));
  write_file(folder / "CMakeLists.txt", fmt::format(cmake_source, name));
  write_file(folder / "suite.toml", fmt::format(suite_source, name));
  print(
      fmt::format("Wrote {0}.cpp, CMakeLists.txt and suite.toml in {1}. Next, build and hunt:\n"
                  "  cmake -S {1} -B {2}{3} && cmake --build {2}\n"
                  "  worstcase hunt {0} --plugin {4}\n",
                  name, shell_word(folder.string()), shell_word((folder / "build").string()),
                  package_hint(), shell_word((folder / "build" / (name + ".so")).string())));
  return success;
}

const Declare command({"new",
                       "Write a working plugin, its CMakeLists.txt and a suite file",
                       {{"NAME", "", "The target's name, and the folder to make", false, true}},
                       {"worstcase new my-lu"},
                       run});

}  // namespace
}  // namespace worstcase::cli
