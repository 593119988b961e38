// dlopen takes a library that the program has loaded in place of any other with that soname, and
// takes the program's symbols before a plugin's. Where either would happen, the plugin is loaded
// into a namespace of its own, with its own copy of everything. That is kept for such cases, since
// debuggers, sanitizers and RTLD_GLOBAL work less well there.
#include "target/plugin_library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <set>
#include <unordered_set>

#include <worstcase/error.hpp>
#include <worstcase/formats/descriptor.hpp>

#include "system/elf_file.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

/// A sanitizer's runtime wraps some of libm, and is not to be had in another namespace.
const bool sanitized = ::dlsym(RTLD_DEFAULT, "__asan_init") != nullptr;

std::string real_path(const char* file) {
  std::error_code ignored;
  return fs::canonical(file, ignored);
}

/// The file that dlopen would take for a name because it is loaded already; empty if none is.
std::string loaded_as(const std::string& name) {
  void* const handle = ::dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD);
  link_map* map = nullptr;
  if (handle == nullptr || ::dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0) return {};
  return real_path(map->l_name);
}

/// The symbols that the program offers to whatever it loads.
class ProgramSymbols {
 public:
  ProgramSymbols() {
    const auto add = [](dl_phdr_info* object, std::size_t /*size*/, void* data) {
      for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
        if (segment.p_type != PT_LOAD) continue;
        static_cast<ProgramSymbols*>(data)->files_[object->dlpi_addr + segment.p_vaddr] =
            real_path(object->dlpi_name);
        break;
      }
      return 0;
    };
    ::dl_iterate_phdr(add, this);
  }

  /// The library that defines a symbol, which is empty for the program itself; null if none does.
  const std::string* definer(std::string_view name) const {
    const auto address = reinterpret_cast<std::uintptr_t>(::dlsym(RTLD_DEFAULT, name.data()));
    const auto next = files_.upper_bound(address);
    return next == files_.begin() ? nullptr : &std::prev(next)->second;
  }

 private:
  std::map<std::uintptr_t, std::string> files_;  ///< By their first addresses.
};

/// Whether plain dlopen gives the same bindings as the plugin would have on its own.
class Bindings {
 public:
  /// `scope` is the plugin and its libraries, in the order of look-up.
  explicit Bindings(const std::vector<Dependency>& scope) {
    for (const Dependency& library : scope) in_scope_.insert(library.path);
    for (const Dependency& library : scope) same_ = same_ && examine(library);
  }

  bool same() const { return same_; }

  /// The program's libraries that define what the plugin uses and is not linked to.
  std::set<std::string> borrowed() const {
    std::set<std::string> files;
    for (const std::string_view name : imported_) {
      const std::string* file = defined_.contains(name) ? nullptr : program_.definer(name);
      if (file != nullptr && !file->empty() && !in_scope_.contains(*file)) files.insert(*file);
    }
    return files;
  }

 private:
  bool examine(const Dependency& library) {
    const std::string loaded = loaded_as(library.name);
    if (!loaded.empty() && loaded != library.path) return false;
    // A program's own allocator and streams, which replace the runtime's, serve a plugin as well.
    if (!loaded.empty() && is_runtime(library.name)) return true;
    const auto symbols = dynamic_symbols(files_.emplace_back(library.path).bytes());
    if (!symbols) return false;
    bool offered = false;
    for (const DynamicSymbol& symbol : *symbols) {
      if (!symbol.defined && !symbol.weak && loaded.empty()) imported_.push_back(symbol.name);
      if (!symbol.defined || !defined_.insert(symbol.name).second) continue;
      const std::string* const rival = program_.definer(symbol.name);
      offered = offered || rival != nullptr;
      if (rival != nullptr && !may_stand_in(*rival, symbol, library, !loaded.empty())) return false;
    }
    // A library that was loaded privately is bound to the libraries of whatever loaded it.
    return loaded.empty() || offered;
  }

  bool may_stand_in(const std::string& rival, const DynamicSymbol& symbol,
                    const Dependency& library, bool loaded) const {
    if (rival == library.path || symbol.name == "_init" || symbol.name == "_fini") return true;
    // The C library repeats some of libm, and a program holds copies of its libraries' data.
    if (loaded) return is_runtime(rival) || (rival.empty() && (sanitized || !symbol.function));
    const bool inline_function = symbol.weak && symbol.name.starts_with("_Z");
    return inline_function && (in_scope_.contains(rival) || is_runtime(rival));
  }

  ProgramSymbols program_;
  std::set<std::string> in_scope_;
  std::vector<MappedFile> files_;
  std::unordered_set<std::string_view> defined_;
  std::vector<std::string_view> imported_;
  bool same_ = true;
};

/// The plugin after the libraries of LD_PRELOAD, which the loader lists first, and before its own.
std::vector<Dependency> scope_of(const std::string& plugin, std::vector<Dependency> libraries) {
  const char* const preloaded = std::getenv("LD_PRELOAD");
  const auto own = std::find_if(libraries.begin(), libraries.end(), [&](const Dependency& one) {
    return preloaded == nullptr || std::string_view(preloaded).find(one.name) == std::string::npos;
  });
  libraries.insert(own, {plugin, real_path(plugin.c_str())});
  return libraries;
}

/// The loader searches a program's DT_RPATH on behalf of all that it loads.
bool program_has_rpath() {
  const ElfW(Dyn)* entry = _r_debug.r_map->l_ld;
  while (entry->d_tag != DT_NULL && entry->d_tag != DT_RPATH) ++entry;
  return entry->d_tag == DT_RPATH;
}

/// A file in memory that needs these libraries. It stays open, or its name would be given again.
std::string group_file(const std::vector<std::string>& needed) {
  static std::vector<Descriptor> groups;
  const Descriptor& file = groups.emplace_back(::memfd_create("libraries", MFD_CLOEXEC));
  file.write_all(library_group(needed));
  return fmt::format("/proc/{}/fd/{}", ::getpid(), file.get());
}

void* open_file(const std::string& file, bool apart) {
  if (!apart) return ::dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const handle = ::dlmopen(LM_ID_NEWLM, file.c_str(), RTLD_NOW);
  if (handle == nullptr) return nullptr;
  // The namespace has a standard output of its own, which the worker does not know to flush.
  const auto set_buffer = reinterpret_cast<decltype(&::setbuf)>(::dlsym(handle, "setbuf"));
  if (set_buffer != nullptr) set_buffer(*static_cast<FILE**>(::dlsym(handle, "stdout")), nullptr);
  return handle;
}

/// What usually mends the loader's complaint.
std::string_view advice(std::string_view cause) {
  const auto says = [&](std::string_view words) { return cause.find(words) != cause.npos; };
  if (says("invalid ELF header") || says("file too short")) {
    return "; give the library that `c++ -shared -fPIC` builds, and not its source";
  }
  if (says("undefined symbol")) return "; link the plugin with the library that defines it";
  if (says("cannot open shared object"))
    return "; name its folder with -Wl,-rpath or LD_LIBRARY_PATH";
  return {};
}

/// A plugin need not be linked to the maths library, LAPACK or BLAS. The system's then come after
/// all of its own. Returns the complaint about what is still missing, if the plugin does not load.
std::string supply_missing(std::vector<std::string> needed, bool apart, std::string cause,
                           PluginLibrary& plugin) {
  constexpr std::string_view complaint = "undefined symbol: ";
  for (const std::string supply :
       {"libm.so.6", "libstdc++.so.6", "liblapacke.so.3", "libopenblas.so.0"}) {
    const std::size_t at = cause.find(complaint);
    if (at == std::string::npos) break;
    const std::string symbol = cause.substr(at + complaint.size());
    needed.push_back(supply);
    const std::string group = group_file(needed);
    const std::optional<std::vector<Dependency>> libraries = dependencies_of(group);
    if (!libraries) {
      needed.pop_back();
      continue;
    }
    plugin.handle = open_file(group, apart);
    if (plugin.handle == nullptr) {
      cause = ::dlerror();
      continue;
    }
    plugin.dependencies = *libraries;
    Dl_info found{};
    if (supply == "libm.so.6" || is_runtime(supply) ||
        ::dladdr(::dlsym(plugin.handle, symbol.c_str()), &found) == 0) {
      break;
    }
    plugin.warnings.push_back(fmt::format(
        "the plugin is linked to no library that defines {}, so the one in {} ran; to test another "
        "library, link it after the plugin's sources",
        symbol, real_path(found.dli_fname)));
    break;
  }
  return cause;
}

PluginLibrary load(const std::string& file) {
  // An absolute path, or dlopen would search the system's libraries for a bare name.
  const std::string path = fs::absolute(file);
  const std::optional<std::vector<Dependency>> libraries = dependencies_of(path);
  PluginLibrary plugin{.dependencies = libraries.value_or(std::vector<Dependency>())};
  const std::vector<Dependency> scope = scope_of(path, plugin.dependencies);
  const Bindings bindings(scope);
  const bool apart = !libraries || !bindings.same();
  std::vector<std::string> needed;
  for (const Dependency& library : scope) {
    // By its path, the loader would load a second copy of itself.
    const bool by_name = library.name == path || is_runtime(library.name);
    needed.push_back(by_name ? library.name : library.path);
  }
  const bool as_group = needed.front() != path || program_has_rpath();
  plugin.handle = open_file(as_group ? group_file(needed) : path, apart);
  if (plugin.handle == nullptr) {
    const std::string cause = supply_missing(needed, apart, ::dlerror(), plugin);
    if (plugin.handle == nullptr) {
      throw InputError(fmt::format("cannot load the plugin {}: {}{}", file, cause, advice(cause)));
    }
  }
  for (const std::string& borrowed : apart ? std::set<std::string>() : bindings.borrowed()) {
    plugin.dependencies.push_back({fs::path(borrowed).filename(), borrowed});
  }
  return plugin;
}

}  // namespace

const PluginLibrary& load_plugin_library(const std::string& file) {
  static std::map<std::string, PluginLibrary> loaded;
  std::error_code error;
  if (!fs::is_regular_file(file, error)) {
    throw InputError(fmt::format("cannot load the plugin {}: no such file", file));
  }
  const std::string path = real_path(file.c_str());
  const auto found = loaded.find(path);
  return found != loaded.end() ? found->second : loaded[path] = load(file);
}

}  // namespace worstcase
