#include "arch/planning/pass_loads.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "mappers/pass_order.hpp"

namespace spikeloom {
namespace {

PassLoad load_of(const CoreKind& kind, SliceDemand demand) {
  // The sums of the step in hand start from nothing, so they need not be kept.
  // Weights that learn have to be written back, as states are.
  const SliceDemand kept{.states = std::max<std::int64_t>(demand.states - demand.neurons, 0),
                         .synapses = {.weights = demand.learnt_weights}};
  demand.states = 0;
  demand.synapses.weights -= demand.learnt_weights;
  return {static_cast<std::uint64_t>(kind.bits_to_load(demand)),
          static_cast<std::uint64_t>(kind.bits_to_load(kept))};
}

void require_room(const Chip& chip, double bytes, double capacity, const char* key) {
  if (const double room = capacity * static_cast<double>(chip.topology.chip_count());
      bytes > room) {
    throw InputError(
        chip.where,
        fmt::format("the passes keep {} outside the cores, but chip.{} gives {}",
                    format_quantity(bytes, Dimension::memory), key,
                    format_quantity(room, Dimension::memory)),
        "Raise that. The weights can move with chip.pass_weights, but neuron states are "
        "always in shared memory.");
  }
}

}  // namespace

Estimate cost_of_a_shared_bit(const Chip& chip) {
  const SharedMemorySettings& memory = chip.shared_memory;
  return {std::max(ratio(1 / chip.clock_hz, memory.bits_per_cycle),
                   memory.time_per_bit.value_or(Cost{}).value),
          memory.energy_per_bit.value};
}

Estimate cost_of_loading_a_bit(const Chip& chip) {
  if (chip.pass_weights == WeightPlace::storage) {
    return {1 / (8 * chip.storage.bytes_per_second), chip.storage.energy_per_bit.value};
  }
  return cost_of_a_shared_bit(chip);
}

PassStore store_passes(const Chip& chip, const Network& network, const Mapping& mapping) {
  PassStore store;
  if (count_passes(mapping) == 1) {
    return store;
  }
  double weight_bytes = 0;
  for (const Placement& slice : mapping) {
    PassLoad load =
        load_of(*chip.cores[slice.tile].kind, demand_of(network, slice.population, slice.neurons));
    load.keeps_spikes = feeds_another_pass(network, mapping, slice);
    weight_bytes += ratio(load.weight_bits, 8);
    store.shared_bytes += ratio(load.state_bits, 8);
    store.loads.add(load);
  }
  const double shared_room =
      chip.shared_memory.capacity * static_cast<double>(chip.topology.chip_count());
  store.weights_are_in_storage = chip.pass_weights == WeightPlace::nearest
                                     ? store.shared_bytes + weight_bytes > shared_room
                                     : chip.pass_weights == WeightPlace::storage;
  if (store.weights_are_in_storage) {
    require_room(chip, weight_bytes, chip.storage.capacity, "storage.capacity");
  } else {
    store.shared_bytes += weight_bytes;
  }
  require_room(chip, store.shared_bytes, chip.shared_memory.capacity, "shared_memory.capacity");
  return store;
}

}  // namespace spikeloom
