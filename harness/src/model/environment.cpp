#include "model/environment.hpp"

#include <fmt/format.h>
#include <gnu/libc-version.h>
#include <mpfr.h>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace worstcase {
namespace {

std::string cpu_name() {
  std::string name;
#ifdef __x86_64__
  for (unsigned leaf = 0x80000002; leaf <= 0x80000004; ++leaf) {
    unsigned words[4] = {};
    __get_cpuid(leaf, &words[0], &words[1], &words[2], &words[3]);
    name.append(reinterpret_cast<const char*>(words), sizeof words);
  }
#endif
  name.erase(name.find_last_not_of(std::string_view(" \0", 2)) + 1);
  name.erase(0, name.find_first_not_of(' '));
  return name.empty() ? "unknown" : name;
}

}  // namespace

std::string version() {
  return WORSTCASE_VERSION;
}

NamedTexts environment_of(const Description& target) {
#ifdef __clang__
  const std::string compiler = __VERSION__;
#else
  const std::string compiler = "GCC " __VERSION__;
#endif
  NamedTexts environment{{"version", version()},
                         {"compiler", compiler},
                         {"flags", WORSTCASE_FLAGS},
                         {"cpu", cpu_name()},
                         {"blas", target.code.blas},
                         {"blas_kernel", target.code.blas_kernel},
                         {"libc", fmt::format("glibc {}", gnu_get_libc_version())},
                         {"mpfr", mpfr_get_version()}};
  if (!target.plugin.empty()) environment.emplace_back("plugin_hash", target.code.plugin_digest);
  if (!target.compiler.empty() && !target.plugin.empty())
    environment.emplace_back("plugin_compiler", target.compiler);
  for (const CodeFile& file : target.code.files) {
    environment.push_back(file_entry(file.name, file.path, file.hash));
  }
  return environment;
}

}  // namespace worstcase
