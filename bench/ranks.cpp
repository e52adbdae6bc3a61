#include "bench/ranks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "base/text.hpp"

namespace spikeloom::bench {

Command launcher_of(int ranks) {
  return {"mpirun", "--allow-run-as-root", "--oversubscribe", "-n", std::to_string(ranks)};
}

std::string measure_memory_of_ranks() {
  const Command watcher{std::filesystem::read_symlink("/proc/self/exe"), watch_rank_flag};
  const Command run{SPIKELOOM_PROGRAM,
                    "run",
                    "seneca",
                    "life",
                    "--quiet",
                    "--threads=1",
                    "--set=workload={size: 4000, generations: 10}",
                    "--set=chip={chips: {width: 2, height: 2}, mesh: {width: 4, height: 4}}",
                    "--set=chip.core.data_memory=8 MiB"};
  std::string lines;
  for (const int ranks : {1, 2, 4}) {
    const std::string output = run_once(launcher_of(ranks) + watcher + run).output;
    std::vector<std::string_view> peaks = split(output, '\n');
    std::erase(peaks, "");
    std::ranges::sort(peaks);
    lines += fmt::format("  on {}: {}\n", ranks,
                         join(std::vector<std::string>(peaks.begin(), peaks.end()), ", "));
  }
  return lines;
}

void watch_rank(const Command& command) {
  const char* rank = std::getenv("OMPI_COMM_WORLD_RANK");
  fmt::print("rank {}: {:.0f} MiB\n", rank != nullptr ? rank : "0", run_once(command).peak_mib);
}

}  // namespace spikeloom::bench
