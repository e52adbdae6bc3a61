#include "arch/planning/contest_plan.hpp"

#include <fmt/core.h>
#include "base/host_limits.hpp"
#include "base/units.hpp"
#include "network/engine/contest.hpp"

namespace spikeloom {

ListPlace place_lists(const Chip& chip, const Network& network, const Mapping& mapping) {
  constexpr std::int64_t target_bytes = 4;
  const KWinners& contest = *network.contest();
  double local_shortage = 0;
  for (const Placement& slice : mapping) {
    const std::int64_t lists =
        target_bytes * contest.count_connections(slice.neurons.bounds().channels);
    const std::int64_t free_bits =
        chip.cores[slice.tile].kind->memory_bits() - slice.neurons.size() * contest.counter_bits();
    local_shortage = std::max(local_shortage, static_cast<double>(lists) - ratio(free_bits, 8));
  }
  const auto all =
      static_cast<double>(target_bytes * contest.count_connections({0, contest.neurons()}));
  const auto chips = static_cast<double>(chip.topology.chip_count());
  double shortage = 0;
  for (const auto& [place, short_by] :
       {std::pair{ListPlace::local, local_shortage},
        {ListPlace::shared, all - chips * chip.shared_memory.capacity},
        {ListPlace::storage, all - chips * chip.storage.capacity}}) {
    if (chip.lists_in == place || chip.lists_in == ListPlace::nearest) {
      shortage = short_by;
      if (shortage <= 0) {
        return place;
      }
    }
  }
  throw InputError(
      chip.where,
      fmt::format("the lists of connections take {}, and the memory for them is {} short{}",
                  format_quantity(all, Dimension::memory),
                  format_quantity(shortage, Dimension::memory),
                  chip.lists_in == ListPlace::local ? " on a core" : ""),
      "Make it larger, or change chip.connection_lists.");
}

void check_contest_fits_host(const ChipRun& run) {
  if (run.timing != Timing::cycle) {
    return;
  }
  const KWinners& contest = *run.network.contest();
  const double increments =
      static_cast<double>(run.driver.sample_count() * contest.places(0)) *
      ratio(contest.count_connections({0, contest.neurons()}), contest.neurons());
  const double routes = std::min(increments, std::pow(run.mapping.size(), 2));
  require_memory(routes * (250 + 8 * (run.chip.topology.width() + run.chip.topology.height())),
                 {"--timing"}, "Use --timing fast, or fewer cycles.");
}

}  // namespace spikeloom
