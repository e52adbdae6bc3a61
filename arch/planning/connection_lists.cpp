#include "arch/planning/connection_lists.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <map>
#include "base/host_limits.hpp"
#include "base/units.hpp"
#include "network/neurons/k_winners.hpp"
#include "noc/pathfinder.hpp"

namespace spikeloom {
namespace {

double list_bytes_of(const Network& network, PopulationId population, const NeuronSet& neurons) {
  constexpr std::int64_t target_bytes = 4;
  const Projection* addressed = network.addressed_projection(population);
  if (addressed == nullptr) {
    return 0;
  }
  return static_cast<double>(target_bytes *
                             addressed->connectivity->count_targets(neurons.bounds().channels));
}

double all_list_bytes(const Network& network, const Mapping& mapping) {
  double all = 0;
  for (const Placement& slice : mapping) {
    all += list_bytes_of(network, slice.population, slice.neurons);
  }
  return all;
}

}  // namespace

double shared_list_bytes(const Chip& chip, const Network& network, const Mapping& mapping) {
  const bool are_shared = place_lists(chip, network, mapping) == ListPlace::shared;
  return are_shared ? all_list_bytes(network, mapping) : 0;
}

ListPlace place_lists(const Chip& chip, const Network& network, const Mapping& mapping) {
  const double all = all_list_bytes(network, mapping);
  if (all == 0) {
    return ListPlace::nearest;
  }
  std::map<TileId, double> local;
  for (const auto& [population, neurons, tile] : mapping) {
    const CoreKind& kind = *chip.cores[tile].kind;
    double& bytes = local.try_emplace(tile, -ratio(kind.memory_bits(), 8)).first->second;
    bytes += ratio(kind.needs(demand_of(network, population, neurons)).memory_bits, 8);
    bytes += list_bytes_of(network, population, neurons);
  }
  const double local_shortage =
      std::ranges::max_element(local, {}, [](const auto& core) { return core.second; })->second;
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

void check_unicast_routes_fit(const ChipRun& run) {
  double spikes = 0;
  for (const Population& population : run.network.populations()) {
    if (const auto& rules = population.contest;
        rules && (run.timing == Timing::cycle || run.chip.noc.has_bounded_queues)) {
      spikes += static_cast<double>(run.driver.sample_count() * rules->places(0)) *
                ratio(rules->count_connections({0, rules->neurons()}), rules->neurons());
    }
  }
  const Pathfinder paths(run.chip.topology);
  const double ways = std::min(paths.rule().variants, 2) * static_cast<double>(paths.eras());
  const double routes = ways * std::min(spikes, std::pow(run.mapping.size(), 2));
  const int longest_path = run.chip.topology.width() + run.chip.topology.height();
  const int bytes_per_route = 250 + 8 * longest_path;
  require_memory(routes * bytes_per_route, {"--timing"},
                 "Use --timing fast without chip.core.queue_packets, or fewer cycles.");
}

}  // namespace spikeloom
