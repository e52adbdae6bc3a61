#include "base/host_limits.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <filesystem>
#include <fstream>
#include "base/units.hpp"

namespace spikeloom {

namespace {

/// The least of the machine's memory, the container's and the process's own limit.
double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (double container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container) {
    limit = std::min(limit, container);
  }
  if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(own.rlim_cur));
  }
  return limit;
}

void require(double needed, double available, const char* what, const Location& where,
             std::string_view remedy) {
  if (needed > available) {
    throw InputError(where,
                     fmt::format("this needs {} of {}, but there is only {}",
                                 format_quantity(needed, Dimension::memory), what,
                                 format_quantity(available, Dimension::memory)),
                     remedy);
  }
}

}  // namespace

void require_memory(double bytes, const Location& where, std::string_view remedy) {
  static const double limit = memory_limit();
  require(bytes, limit, "this computer's memory", where, remedy);
}

void require_disk(double bytes, const std::string& path, const Location& where,
                  std::string_view remedy) {
  std::filesystem::path folder = std::filesystem::absolute(path);
  std::error_code unknown;
  while (!std::filesystem::exists(folder, unknown) && folder.has_relative_path()) {
    folder = folder.parent_path();
  }
  const std::filesystem::space_info disk = std::filesystem::space(folder, unknown);
  if (!unknown) {
    require(bytes, static_cast<double>(disk.available), "disk", where, remedy);
  }
}

}  // namespace spikeloom
