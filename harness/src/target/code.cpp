#include "target/code.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <set>

#include <worstcase/formats/files.hpp>

#include "system/command_files.hpp"
#include "system/elf_file.hpp"
#include "system/proc.hpp"
#include "target/plugin_library.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

/// Lists each file once, under a name of its own.
class FileList {
 public:
  void leave_out(const std::string& path) { paths_.insert(path); }

  void add(const std::string& path, const fs::path& name) {
    if (!paths_.insert(path).second) return;
    const std::string plain = name.filename();
    std::string unique = plain;
    for (int count = 2; !names_.insert(unique).second; ++count)
      unique = fmt::format("{} ({})", plain, count);
    files.push_back({unique, path, hash_of(MappedFile(path).bytes())});
  }

  void add(const std::vector<Dependency>& libraries) {
    for (const Dependency& library : libraries) add(library.path, library.name);
  }

  void add_with_libraries(const fs::path& file,
                          const std::optional<std::string>& library_path = {}) {
    add(file, file);
    if (!is_elf(MappedFile(file).bytes())) return;
    if (const auto libraries = dependencies_of(file, library_path)) add(*libraries);
  }

  std::vector<CodeFile> files;

 private:
  std::set<std::string> paths_;
  std::set<std::string> names_;
};

Code code_of_command(const std::string& command, int program) {
  const CommandFiles found = files_of_command(command);
  FileList list;
  for (const NamedFile& file : found.named) list.add_with_libraries(file.path, found.library_path);
  for (const fs::path& file : found.mentioned) list.add_with_libraries(file, found.library_path);
  list.add_with_libraries(fs::canonical("/bin/sh"));
  for (const int process : program != 0 ? process_tree(program) : std::vector<int>()) {
    for (const std::string& file : mapped_code(process)) list.add(file, file);
  }
  return {{}, std::move(list.files), "unknown", "unknown"};
}

/// Names the BLAS that a look-up from `handle` finds.
void identify_blas(void* handle, Code& code) {
  const auto answer_of = [&](const char* function, const char* otherwise) -> std::string {
    const auto call = reinterpret_cast<const char* (*)()>(::dlsym(handle, function));
    return call != nullptr ? call() : otherwise;
  };
  Dl_info found{};
  const bool any = ::dladdr(::dlsym(handle, "dgemm_"), &found) != 0;
  code.blas = answer_of("openblas_get_config", any ? found.dli_fname : "none");
  code.blas_kernel = answer_of("openblas_get_corename", any ? "unknown" : "none");
}

/// The measures are linked into the plugin, and share its MPFR.
void warn_of_own_mpfr(const PluginLibrary& plugin, Code& code) {
  for (const char* symbol : {"mpfr_get_version", "__gmp_version"}) {
    Dl_info theirs{};
    Dl_info ours{};
    std::error_code ignored;
    if (::dladdr(::dlsym(plugin.handle, symbol), &theirs) == 0 ||
        ::dladdr(::dlsym(RTLD_DEFAULT, symbol), &ours) == 0 ||
        fs::equivalent(theirs.dli_fname, ours.dli_fname, ignored)) {
      continue;
    }
    code.warnings.push_back(fmt::format(
        "the plugin has its own {}, on which the references of <worstcase/objectives.hpp> run too; "
        "if that library is under test, declare the objective with measured_objective",
        theirs.dli_fname));
  }
}

}  // namespace

std::string hash_of(std::string_view bytes) {
  return fmt::format("{:016x}", XXH64(bytes.data(), bytes.size(), 0));
}

CodeTracker::CodeTracker() : inherited_(mapped_code(::getpid())) {}

Code CodeTracker::code_of(const TargetSpec& spec, const Description& target, int program) const {
  if (!spec.exec.empty()) return code_of_command(spec.exec, program);
  Code code;
  FileList list;
  if (target.plugin.empty()) {
    list.add_with_libraries(fs::read_symlink("/proc/self/exe"));
    void* const lazily_loaded = ::dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD);
    identify_blas(lazily_loaded != nullptr ? lazily_loaded : RTLD_DEFAULT, code);
  } else {
    const PluginLibrary& plugin = load_plugin_library(target.plugin);
    const MappedFile file(target.plugin);
    code.plugin = {"", fs::canonical(target.plugin), hash_of(file.bytes())};
    code.plugin_digest = digest(file.bytes());
    list.leave_out(code.plugin.path);
    list.add(plugin.dependencies);
    identify_blas(plugin.handle, code);
    code.warnings = plugin.warnings;
    warn_of_own_mpfr(plugin, code);
  }
  for (const std::string& other : spec.plugins) {
    list.leave_out(fs::canonical(other));
    for (const Dependency& library : load_plugin_library(other).dependencies)
      list.leave_out(library.path);
  }
  // What remains of the new mappings, the target has opened for itself.
  for (const std::string& file : mapped_code(::getpid())) {
    if (!std::binary_search(inherited_.begin(), inherited_.end(), file)) list.add(file, file);
  }
  code.files = std::move(list.files);
  return code;
}

}  // namespace worstcase
