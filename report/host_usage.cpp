#include "report/host_usage.hpp"

#include <sys/resource.h>

#include <chrono>

namespace spikeloom {
namespace {

const auto program_start = std::chrono::steady_clock::now();

}  // namespace

HostUsage measure_host_usage() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - program_start;
  return {elapsed.count(), static_cast<std::uint64_t>(usage.ru_maxrss) * 1024};
}

}  // namespace spikeloom
