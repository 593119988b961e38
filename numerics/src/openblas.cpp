#include <worstcase/numerics/openblas.hpp>

#include <dlfcn.h>

#include <cstdlib>
#include <optional>
#include <string>

#include <worstcase/error.hpp>

namespace worstcase {
namespace {

/// OpenBLAS starts its threads as it loads, and takes their number from the environment.
void* open_with_one_thread() {
  constexpr const char* variable = "OPENBLAS_NUM_THREADS";
  std::optional<std::string> before;
  if (const char* value = std::getenv(variable)) before = value;
  ::setenv(variable, "1", 1);
  // By its path first, so that LD_LIBRARY_PATH does not put a library under test in its place.
  void* library = ::dlopen(WORSTCASE_OPENBLAS_FOLDER "/libopenblas.so.0", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) library = ::dlopen("libopenblas.so.0", RTLD_NOW | RTLD_LOCAL);
  before ? ::setenv(variable, before->c_str(), 1) : ::unsetenv(variable);
  return library;
}

OpenBlas load() {
  void* const library = open_with_one_thread();
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = library != nullptr ? reinterpret_cast<Function>(::dlsym(library, name)) : nullptr;
    if (function == nullptr) throw JobError(std::string("cannot load OpenBLAS: ") + ::dlerror());
  };
  OpenBlas routines{};
  find(routines.dgemm, "dgemm_");
  find(routines.dgetrf, "dgetrf_");
  find(routines.dgetri, "dgetri_");
  find(routines.dgecon, "dgecon_");
  return routines;
}

}  // namespace

const OpenBlas& openblas() {
  static const OpenBlas routines = load();
  return routines;
}

}  // namespace worstcase
