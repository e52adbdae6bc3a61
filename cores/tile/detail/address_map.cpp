#include "cores/tile/detail/address_map.hpp"

#include <map>
#include <utility>

namespace spikeloom {

AddressMap::AddressMap(const Mapping& slices, PopulationId population, std::size_t tiles)
    : counts_(tiles) {
  std::map<std::int64_t, const Placement*> by_start;
  for (const Placement& slice : slices) {
    if (slice.population == population) {
      by_start[slice.neurons.bounds().channels.begin] = &slice;
    }
  }
  for (const auto& [start, slice] : by_start) {
    starts_.push_back(start);
    cores_.push_back(slice->tile);
  }
  starts_.push_back(by_start.begin()->second->neurons.shape().size());
  ranges_per_neuron_ = ratio(cores_.size(), starts_.back());
}

void AddressMap::group_by_core(std::span<const std::uint32_t> neurons, Message& burst) const {
  destinations_.resize(neurons.size());
  for (std::size_t i = 0; i < neurons.size(); ++i) {
    destinations_[i] = core_of(neurons[i]);
    if (counts_[destinations_[i]]++ == 0) {
      burst.destinations.push_back(destinations_[i]);
    }
  }
  // Each count becomes the place of its group's next spike.
  std::uint32_t first = 0;
  for (const TileId core : burst.destinations) {
    burst.words.push_back(std::exchange(counts_[core], first));
    first += burst.words.back();
  }
  burst.spikes.resize(neurons.size());
  for (std::size_t i = 0; i < neurons.size(); ++i) {
    burst.spikes[counts_[destinations_[i]]++] = {{neurons[i]}};
  }
  for (const TileId core : burst.destinations) {
    counts_[core] = 0;
  }
}

}  // namespace spikeloom
