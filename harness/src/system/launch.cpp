#include "system/launch.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <set>

#include <worstcase/error.hpp>
#include <worstcase/formats/quantities.hpp>

#include "system/forking.hpp"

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

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_turned_off() {
  const std::string_view value = variable("WORSTCASE_MPI");
  if (value.empty() || value == "on" || value == "1") return false;
  if (value == "off" || value == "0") return true;
  throw InputError(fmt::format("WORSTCASE_MPI is '{}', but must be on or off", value));
}

/// As in `mpirun A : B`.
bool commands_differ() {
  const std::string_view commands = variable("OMPI_NUM_APP_CTX");
  return !commands.empty() && commands != "1";
}

/// MPI_Init waits for ever for a rank that never calls it, and cannot be called off.
class JoiningDeadline {
 public:
  explicit JoiningDeadline(int ranks) {
    // Ranks meet within a second on one machine, and take longer the more nodes there are.
    const std::string given(variable("WORSTCASE_MPI_WAIT"));
    const double seconds =
        given.empty() ? 20 + 0.25 * ranks : parse_seconds("WORSTCASE_MPI_WAIT", given);
    before_ = std::signal(SIGALRM, give_up);
    ::alarm(static_cast<unsigned>(std::ceil(std::min(seconds, 1e9))));
  }
  JoiningDeadline(const JoiningDeadline&) = delete;
  ~JoiningDeadline() {
    ::alarm(0);
    std::signal(SIGALRM, before_);
  }

 private:
  static void give_up(int /*signal*/) {
    constexpr std::string_view message =
        "worstcase: not all ranks have joined; each must run `worstcase hunt` or `worstcase "
        "suite`. Set WORSTCASE_MPI=off to run every rank on its own, or WORSTCASE_MPI_WAIT=10m if "
        "they are slow to start\n";
    [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
    ::_exit(3);
  }

  void (*before_)(int) = nullptr;
};

std::set<std::string> variable_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    names.emplace(text.substr(0, text.find('=')));
  }
  return names;
}

/// The variables that MPI itself set in this process.
std::set<std::string> set_on_joining;

bool is_launchers(std::string_view name) {
  // Of Open MPI, PMIx, MPICH and its kin, Cray's PALS and Slurm.
  constexpr std::array launchers{"OMPI_", "ORTE_",     "PRTE_", "PMIX_",      "PMI_",
                                 "HYDI_", "MPI_LOCAL", "PALS_", "SLURM_STEP", "SLURM_PMI"};
  constexpr std::array users{"OMPI_ALLOW_",        "OMPI_MCA_",     "OMPI_CC",   "OMPI_CXX",
                             "OMPI_CFLAGS",        "OMPI_CPPFLAGS", "OMPI_FC",   "OMPI_LDFLAGS",
                             "OMPI_LIBS",          "PRTE_ALLOW_",   "PRTE_MCA_", "PMIX_MCA_",
                             "PMIX_INSTALL_PREFIX"};
  // A launcher passes some of its own state as if it were a setting.
  constexpr std::array disguised{"OMPI_MCA_orte_",
                                 "OMPI_MCA_ess",
                                 "OMPI_MCA_pmix",
                                 "OMPI_MCA_initial_wdir",
                                 "OMPI_MCA_num_procs",
                                 "OMPI_MCA_cpu_type",
                                 "OMPI_MCA_mpi_oversubscribe",
                                 "OMPI_MCA_shmem_RUNTIME",
                                 "PMIX_MCA_mca_base_component_show"};
  const auto among = [&](const auto& prefixes) {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [&](const char* prefix) { return name.starts_with(prefix); });
  };
  return among(disguised) || (among(launchers) && !among(users));
}

}  // namespace

void forget_launcher() {
  constexpr std::array signs{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK"};
  if (std::all_of(signs.begin(), signs.end(), [](auto name) { return variable(name).empty(); })) {
    return;
  }
  for (const std::string& name : variable_names()) {
    if (is_launchers(name) || set_on_joining.contains(name)) ::unsetenv(name.c_str());
  }
}

std::unique_ptr<Link> join_job(bool searches) {
  const int ranks = ranks_launched();
  if (ranks == 1 || is_turned_off() || (!searches && !commands_differ())) return nullptr;
  const std::filesystem::path file =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / WORSTCASE_MPI_MODULE;
  // MPI's own plugins expect to find its symbols.
  void* const module = ::dlopen(file.lexically_normal().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const open = module != nullptr ? ::dlsym(module, "worstcase_open_link") : nullptr;
  if (open == nullptr && !searches) return nullptr;
  if (open == nullptr) {
    throw JobError(fmt::format(
        "this is one of {} ranks, but MPI cannot be used ({}); build with libopenmpi-dev "
        "installed, or set WORSTCASE_MPI=off to run every rank on its own",
        ranks, ::dlerror()));
  }
  const std::set<std::string> before = variable_names();
  const JoiningDeadline deadline(ranks);
  std::unique_ptr<Link> link(reinterpret_cast<decltype(&worstcase_open_link)>(open)());
  if (link->size() == 1) {
    throw JobError(fmt::format(
        "this is one of {} ranks, but the launcher is not of the MPI that worstcase was built with",
        ranks));
  }
  set_on_joining = variable_names();
  for (const std::string& name : before) set_on_joining.erase(name);
  disregard_present_threads();
  return link;
}

}  // namespace worstcase
