#include "system/forking.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <span>

#include "system/proc.hpp"

namespace worstcase {
namespace {

std::size_t harmless_threads = 1;

/// Null unless the calling program has loaded a library with that function.
template <class Function>
Function* loaded(const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_DEFAULT, name));
}

/// Gives libgomp's thread-local variables the values that they have in a new thread, after
/// Drepper's "ELF Handling For Thread-Local Storage".
int reset_if_libgomp(dl_phdr_info* library, std::size_t /*size*/, void* /*data*/) {
  if (!std::filesystem::path(library->dlpi_name).filename().string().starts_with("libgomp")) {
    return 0;
  }
  struct Index {
    unsigned long module;
    unsigned long offset;
  } start{library->dlpi_tls_modid, 0};
  // dlpi_tls_data can be null for a library that came through dlopen.
  const auto address_of = loaded<void*(Index*)>("__tls_get_addr");
  for (const auto& segment : std::span(library->dlpi_phdr, library->dlpi_phnum)) {
    if (segment.p_type != PT_TLS || address_of == nullptr) continue;
    void* const variables = address_of(&start);
    const auto* initial = reinterpret_cast<const void*>(library->dlpi_addr + segment.p_vaddr);
    std::memset(variables, 0, segment.p_memsz);
    std::memcpy(variables, initial, segment.p_filesz);
  }
  return 0;
}

/// libgomp keeps a pool for each thread, and would wait for ever for its members. Serving from a
/// new thread would avoid that too, but lose the thread_local state of the user's own code. LLVM's
/// and Intel's OpenMP mend themselves after a fork.
void forget_openmp_pool() {
  const auto get = loaded<int()>("omp_get_max_threads");
  const auto set = loaded<void(int)>("omp_set_num_threads");
  const int threads = get != nullptr && set != nullptr ? get() : 0;
  ::dl_iterate_phdr(reset_if_libgomp, nullptr);
  if (threads > 0) set(threads);
}

struct Ticks {
  long user = 0;
  long kernel = 0;
};

Ticks ticks_of(int pid) {
  // They are the 12th and 13th fields after the name, which is in parentheses.
  const std::string line = read_if_there(fmt::format("/proc/{}/stat", pid));
  Ticks ticks;
  std::sscanf(line.c_str() + (line.rfind(')') + 1),
              "%*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %ld %ld", &ticks.user, &ticks.kernel);
  return ticks;
}

bool is_running(const std::filesystem::path& thread) {
  return read_if_there(thread / "status").find("\nState:\tR") != std::string::npos;
}

}  // namespace

Fork fork_worker() {
  // OpenBLAS's threads ignore the rounding mode, so a worker inherits a count of one.
  const auto get = loaded<int()>("openblas_get_num_threads");
  const auto set = loaded<void(int)>("openblas_set_num_threads");
  const int blas_threads = get != nullptr && set != nullptr ? get() : 1;
  if (blas_threads != 1) set(1);
  std::fflush(nullptr);
  const int pid = ::fork();
  if (pid == 0) {
    forget_openmp_pool();
    return {};
  }
  const int error = errno;
  // Counted now, when the libraries that prepare for a fork have ended their threads.
  const bool left_threads = threads_of(::getpid()).size() > harmless_threads;
  if (blas_threads != 1) set(blas_threads);
  errno = error;
  return {pid, left_threads};
}

void disregard_present_threads() {
  harmless_threads = threads_of(::getpid()).size();
}

bool only_waits(int pid) {
  constexpr int looks = 40;
  constexpr int pause_microseconds = 5000;
  constexpr int most_rounds = 10;
  constexpr int enough_ticks = 10;  // of 10 ms each
  const Ticks before = ticks_of(pid);
  for (int round = 0; round < most_rounds; ++round) {
    int seen_running = 0;
    for (int look = 0; look < looks; ++look) {
      const auto threads = threads_of(pid);
      seen_running += std::any_of(threads.begin(), threads.end(), is_running);
      ::usleep(pause_microseconds);
    }
    if (seen_running < looks * 3 / 4) return true;
    const Ticks after = ticks_of(pid);
    const auto kernel = after.kernel - before.kernel;
    const auto user = after.user - before.user;
    // A loop around sched_yield is always running, but largely in the kernel.
    if (kernel + user >= enough_ticks) return 3 * kernel > user;
  }
  // On a busy machine, one that waits is always ready to run, and then takes next to no time.
  return true;
}

}  // namespace worstcase
