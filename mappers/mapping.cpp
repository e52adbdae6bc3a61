#include "mappers/mapping.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace spikeloom {

MappingProblem MappingProblem::with(const MappingSettings& other) const {
  return {network,
          sites,
          topology,
          noc,
          other,
          shared_memory_bits,
          samples_in_flight,
          seed,
          chip,
          homes,
          activity,
          is_routable,
          measured_peaks,
          open_layers,
          fan_outs,
          is_reloaded,
          loading_a_bit,
          steps_in_round,
          costs,
          measured_ends,
          try_out};
}

std::vector<PopulationId> MappingProblem::layers() const {
  if (open_layers) {
    return *open_layers;
  }
  std::vector<PopulationId> ids;
  for (const PopulationId id : network.populations().ids()) {
    if (!network[id].is_stimulus()) {
      ids.push_back(id);
    }
  }
  return ids;
}

SliceDemand MappingProblem::demand(const Placement& slice,
                                   std::optional<std::int64_t> inputs) const {
  SliceDemand asked = demand_given_inputs(network, slice.population, slice.neurons, inputs);
  if (!fan_outs.empty()) {
    asked.outputs = std::llround(static_cast<double>(asked.neurons) * fan_outs[slice.population]);
  }
  return asked;
}

Resources MappingProblem::needs(const Placement& slice) const {
  return site(slice.tile).capacity->needs(demand(slice));
}

Pass count_passes(const Mapping& mapping) {
  return mapping.empty() ? 1 : std::ranges::max(mapping, {}, &Placement::pass).pass + 1;
}

IndexedVector<TileId, Resources> resources_used(const MappingProblem& problem,
                                                const Mapping& mapping) {
  IndexedVector<TileId, Resources> used(problem.sites.size());
  std::map<std::pair<TileId, Pass>, Resources> in_pass;
  for (const Placement& slice : mapping) {
    used[slice.tile].widen_to(in_pass[{slice.tile, slice.pass}] += problem.needs(slice));
  }
  return used;
}

Mapping with_stimuli(const Network& network, Mapping mapping, TileId host) {
  for (const PopulationId id : network.populations().ids()) {
    if (network[id].is_stimulus()) {
      mapping.add({id, NeuronSet(network[id].shape, network[id].shape.box()), host});
    }
  }
  return mapping;
}

}  // namespace spikeloom
