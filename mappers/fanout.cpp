#include "mappers/fanout.hpp"

#include <algorithm>
#include <limits>

namespace spikeloom {
namespace {

/// Sets of tiles, each stored as a smaller set and one more tile. Set 0 is empty. Tiles must be
/// added in ascending order; equal sets then have equal numbers.
class TileSets {
 public:
  std::size_t size() const { return sets_.size(); }

  std::uint32_t with(std::uint32_t set, TileId tile) {
    if (set != 0 && sets_[set].last == tile) {
      return set;
    }
    if (const std::uint32_t grown = sets_[set].grown; grown == 0 || sets_[grown].last != tile) {
      sets_[set].grown = static_cast<std::uint32_t>(sets_.size());
      sets_.push_back({.rest = set, .last = tile});
    }
    return sets_[set].grown;
  }

  std::vector<TileId> tiles(std::uint32_t set) const {
    std::vector<TileId> tiles;
    for (; set != 0; set = sets_[set].rest) {
      tiles.push_back(sets_[set].last);
    }
    std::ranges::reverse(tiles);
    return tiles;
  }

 private:
  struct Set {
    std::uint32_t rest = 0;
    TileId last;
    std::uint32_t grown = 0;  ///< The latest set that was made from this one.
  };

  std::vector<Set> sets_{1};
};

using Labels = IndexedVector<PopulationId, std::vector<std::uint32_t>>;

void add_destination(std::vector<std::uint32_t>& labels, const std::vector<Range>& runs,
                     TileId tile, TileSets& sets) {
  for (const Range run : runs) {
    for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
      labels[neuron] = sets.with(labels[neuron], tile);
    }
  }
}

/// Labels every neuron with its set of destinations.
Labels label_neurons(const Network& network, const Mapping& slices, TileId host, Delivery delivery,
                     TileSets& sets) {
  Labels labels;
  for (const PopulationId id : network.populations().ids()) {
    // Rule-addressed spikes find their own way, and may come from too many neurons to label.
    const bool is_only_addressed = network.addressed_projection(id) != nullptr &&
                                   network.targets_of(id).size() == 1 &&
                                   network[id].readout != Readout::output;
    labels.add(std::vector<std::uint32_t>(is_only_addressed ? 0 : network[id].shape.size()));
  }
  std::vector<const Placement*> by_tile;
  for (const Placement& slice : slices) {
    by_tile.push_back(&slice);
  }
  std::ranges::sort(by_tile, {}, &Placement::tile);
  for (const Placement* slice : by_tile) {
    for (const Projection& input : network.inputs_of(slice->population)) {
      if (input.connectivity->is_addressed()) {
        continue;
      }
      const std::vector<Range> everyone{{0, network[input.source].shape.size()}};
      add_destination(
          labels[input.source],
          delivery == Delivery::layers ? everyone : input.connectivity->sources_of(slice->neurons),
          slice->tile, sets);
    }
  }
  for (const PopulationId id : network.populations().ids()) {
    if (network[id].readout == Readout::output) {
      add_destination(labels[id], {{0, network[id].shape.size()}}, host, sets);
    }
  }
  return labels;
}

}  // namespace

Fanout::Fanout(const Network& network, const Mapping& slices, TileId host, Delivery delivery)
    : groups_(slices.size()) {
  TileSets sets;
  group_of_ = label_neurons(network, slices, host, delivery, sets);

  // Renumber the sets within each slice.
  struct Seen {
    SliceId slice{std::numeric_limits<std::uint32_t>::max()};
    std::uint32_t group = 0;
  };
  std::vector<Seen> seen(sets.size());
  for (const SliceId id : slices.ids()) {
    std::vector<std::uint32_t>& labels = group_of_[slices[id].population];
    for (const Range run : labels.empty() ? std::vector<Range>{} : slices[id].neurons.runs()) {
      for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
        Seen& set = seen[labels[neuron]];
        if (set.slice != id) {
          set = {id, static_cast<std::uint32_t>(groups_[id].size())};
          groups_[id].push_back(sets.tiles(labels[neuron]));
        }
        labels[neuron] = set.group;
      }
    }
  }
}

}  // namespace spikeloom
