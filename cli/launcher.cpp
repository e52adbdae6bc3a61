#include "cli/launcher.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <cstdlib>
#include <memory>
#include <thread>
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

}  // namespace

Ranks* launched_ranks() {
  if (ranks != nullptr || from_environment("OMPI_COMM_WORLD_SIZE") < 2) {
    return ranks;
  }
  const std::string path = installation_prefix() + "/lib/spikeloom/libspikeloom_mpi.so";
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (module == nullptr) {
    throw std::runtime_error(fmt::format(
        "this Spikeloom has no MPI ({}). Install Open MPI's headers, and build it again.",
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
