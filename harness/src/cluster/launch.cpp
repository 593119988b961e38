#include "cluster/launch.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include <worstcase/error.hpp>

namespace worstcase {
namespace {

/// By the variables of Open MPI's mpirun, of MPICH's and `srun --mpi=pmi2`, and of `srun
/// --mpi=pmix`.
int ranks_launched() {
  int ranks = 1;
  const bool pmix = std::getenv("PMIX_RANK") != nullptr;
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", pmix ? "SLURM_STEP_NUM_TASKS" : "PMI_SIZE"}) {
    if (const char* text = std::getenv(name)) ranks = std::max(ranks, std::atoi(text));
  }
  return ranks;
}

}  // namespace

std::unique_ptr<Link> join_job() {
  const int ranks = ranks_launched();
  if (ranks == 1) return nullptr;
  const std::filesystem::path file =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / WORSTCASE_MPI_MODULE;
  // MPI's own plugins expect to find its symbols.
  void* const module = ::dlopen(file.lexically_normal().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const open = module != nullptr ? ::dlsym(module, "worstcase_open_link") : nullptr;
  if (open == nullptr) {
    throw JobError(fmt::format(
        "this is one of {} ranks, but MPI cannot be used ({}); build with libopenmpi-dev "
        "installed, or use --shard without a launcher",
        ranks, ::dlerror()));
  }
  std::unique_ptr<Link> link(reinterpret_cast<decltype(&worstcase_open_link)>(open)());
  if (link->size() == 1) {
    throw JobError(fmt::format(
        "this is one of {} ranks, but the launcher is not of the MPI that worstcase was built with",
        ranks));
  }
  return link;
}

}  // namespace worstcase
