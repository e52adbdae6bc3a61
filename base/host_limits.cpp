#include "base/host_limits.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <vector>
#include "base/detail/paths.hpp"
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
  require(bytes, available_memory(), "this computer's memory", where, remedy);
}

double available_memory() {
  static const double limit = memory_limit();
  return limit;
}

void prefer_huge_pages([[maybe_unused]] std::size_t bytes) {
#ifdef __GLIBC__
  constexpr std::size_t huge_page = 1 << 21;
  constexpr int usual_pad = 1 << 17;
  if (bytes < 16 * huge_page) {
    return;
  }
  // Grow the heap once by that much. Pages that are never touched take no memory.
  auto* const before = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, static_cast<int>(std::min<std::size_t>(bytes, 1 << 30)));
  mallopt(M_TRIM_THRESHOLD, std::numeric_limits<int>::max());
  std::vector<std::string> filler;
  while (sbrk(0) == before && filler.size() < 1024) {
    filler.emplace_back(1 << 16, ' ');
  }
  mallopt(M_TOP_PAD, usual_pad);
  char* const first = before - reinterpret_cast<std::uintptr_t>(before) % sysconf(_SC_PAGESIZE);
  madvise(first, static_cast<char*>(sbrk(0)) - first, MADV_HUGEPAGE);
#endif
}

void require_disk(double bytes, const std::string& path, const Location& where,
                  std::string_view remedy) {
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(nearest_existing(path), unknown);
  if (!unknown) {
    require(bytes, static_cast<double>(disk.available), "disk", where, remedy);
  }
}

}  // namespace spikeloom
