#include "cli/launcher.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <cstdlib>
#include <memory>
#include <thread>
#include <utility>
#include "base/installation.hpp"
#include "base/log.hpp"
#include "base/text.hpp"

namespace spikeloom::cli {

namespace {

/// Never destroyed after a failure, since that would wait for the other ranks.
Ranks* ranks = nullptr;

std::int64_t from_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? 0 : parse_integer(text).value_or(0);
}

/// Their tasks may well be meant as runs of their own, so this is no error.
void warn_of_other_launchers() {
  struct Launcher {
    const char* name;
    const char* size;
    const char* rank;
  };
  for (const auto& [name, size, rank] :
       {Launcher{"Slurm's srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
        Launcher{"the launcher of MPICH or Intel MPI", "PMI_SIZE", "PMI_RANK"}}) {
    if (from_environment(size) > 1 && from_environment(rank) == 0) {
      log::warning(fmt::format(
          "Sharing work between the tasks of {} is not supported, so each of the {} does all of "
          "its own command. To share one, start it with Open MPI's mpirun.",
          name, from_environment(size)));
      return;
    }
  }
}

}  // namespace

Ranks* launched_ranks() {
  static bool has_looked = false;
  if (std::exchange(has_looked, true)) {
    return ranks;
  }
  if (const std::int64_t size = from_environment("OMPI_COMM_WORLD_SIZE"); size < 2) {
    if (size == 0) {
      warn_of_other_launchers();
    }
    return nullptr;
  }
  // On one machine shared memory will do, and probing for networks would take Open MPI 0.2 s.
  if (from_environment("OMPI_COMM_WORLD_LOCAL_SIZE") == from_environment("OMPI_COMM_WORLD_SIZE")) {
    setenv("OMPI_MCA_pml", "ob1", 0);
  }
  const std::string path = installation_prefix() + "/lib/spikeloom/libspikeloom_mpi.so";
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (module == nullptr) {
    throw std::runtime_error(fmt::format(
        "this Spikeloom cannot use this computer's MPI ({}). Install Open MPI with its headers, "
        "and build Spikeloom again here.",
        dlerror()));
  }
  return ranks = reinterpret_cast<Ranks* (*)()>(dlsym(module, "spikeloom_start_mpi"))();
}

void finish_ranks() {
  delete ranks;
  ranks = nullptr;
}

void report_failure(std::string_view message) {
  const std::int64_t rank = from_environment("OMPI_COMM_WORLD_RANK");
  if (rank == 0) {
    log::error(message);
    return;
  }
  // If the input is wrong, rank 0 says so too, and mpirun stops this one before it repeats that.
  std::this_thread::sleep_for(std::chrono::seconds(2));
  log::error(fmt::format("rank {}: {}", rank, message));
}

}  // namespace spikeloom::cli
