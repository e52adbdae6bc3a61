#pragma once

#include <span>
#include <vector>

#include "mappers/mapping.hpp"
#include "noc/message.hpp"

namespace spikeloom {

/// Which core holds each neuron of a population that is cut into ranges. A sender of rule-addressed
/// spikes decodes their destinations with it.
class AddressMap {
 public:
  AddressMap(const Mapping& slices, PopulationId population, std::size_t tiles);

  TileId core_of(std::uint32_t neuron) const {
    auto range = static_cast<std::size_t>(ranges_per_neuron_ * neuron);
    while (neuron < starts_[range]) {
      --range;
    }
    while (neuron >= starts_[range + 1]) {
      ++range;
    }
    return cores_[range];
  }

  /// Fills a burst's spikes, destinations and words, with one group for each core, in the order in
  /// which the cores first come up.
  void group_by_core(std::span<const std::uint32_t> neurons, Message& burst) const;

 private:
  std::vector<std::int64_t> starts_;  ///< Of each range, and the end of the last.
  std::vector<TileId> cores_;
  double ranges_per_neuron_ = 0;
  // Scratch space. Between calls, all counts are 0.
  mutable std::vector<TileId> destinations_;
  mutable IndexedVector<TileId, std::uint32_t> counts_;
};

}  // namespace spikeloom
