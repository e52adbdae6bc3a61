#include "mappers/fanout.hpp"

#include <algorithm>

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

/// For each neuron of one population.
using Labels = std::vector<std::uint32_t>;

/// A projection into one slice.
struct Receiver {
  const Placement* slice;
  const Connectivity* connectivity;
};

void add_destination(Labels& labels, const std::vector<Range>& runs, TileId tile, TileSets& sets) {
  for (const Range run : runs) {
    for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
      labels[neuron] = sets.with(labels[neuron], tile);
    }
  }
}

/// By source, and in the order of their tiles. Rule-addressed spikes find their own way.
IndexedVector<PopulationId, std::vector<Receiver>> list_receivers(const Network& network,
                                                                  const Mapping& slices) {
  std::vector<const Placement*> by_tile;
  for (const Placement& slice : slices) {
    by_tile.push_back(&slice);
  }
  std::ranges::sort(by_tile, {}, &Placement::tile);
  IndexedVector<PopulationId, std::vector<Receiver>> receivers(network.populations().size());
  for (const Placement* slice : by_tile) {
    for (const Projection& input : network.inputs_of(slice->population)) {
      if (!input.connectivity->is_addressed()) {
        receivers[input.source].push_back({slice, input.connectivity.get()});
      }
    }
  }
  return receivers;
}

/// Such a population may have too many neurons to label.
bool is_only_addressed(const Network& network, PopulationId id) {
  return network.addressed_projection(id) != nullptr && network.targets_of(id).size() == 1 &&
         network[id].readout != Readout::output;
}

/// Labels every neuron with its set of destinations.
Labels label_neurons(const Population& population, const std::vector<Receiver>& receivers,
                     TileId host, Delivery delivery, TileSets& sets) {
  Labels labels(population.shape.size());
  const std::vector<Range> everyone{{0, population.shape.size()}};
  for (const auto& [slice, connectivity] : receivers) {
    add_destination(
        labels, delivery == Delivery::layers ? everyone : connectivity->sources_of(slice->neurons),
        slice->tile, sets);
  }
  if (population.readout == Readout::output) {
    add_destination(labels, everyone, host, sets);
  }
  return labels;
}

/// Numbers the sets afresh within each slice.
class Grouper {
 public:
  explicit Grouper(const TileSets& sets) : sets_(sets), seen_(sets.size()) {}

  /// Replaces the slice's labels with their groups, and returns each group's destinations.
  std::vector<std::vector<TileId>> group(const NeuronSet& neurons, Labels& labels) {
    const std::uint32_t slice = ++slices_;
    std::vector<std::vector<TileId>> groups;
    for (const Range run : neurons.runs()) {
      for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
        Seen& set = seen_[labels[neuron]];
        if (set.slice != slice) {
          set = {slice, static_cast<std::uint32_t>(groups.size())};
          groups.push_back(sets_.tiles(labels[neuron]));
        }
        labels[neuron] = set.group;
      }
    }
    return groups;
  }

 private:
  struct Seen {
    std::uint32_t slice = 0;
    std::uint32_t group = 0;
  };

  const TileSets& sets_;
  std::vector<Seen> seen_;
  std::uint32_t slices_ = 0;
};

Box hull(const Box& first, const Box& second) {
  const auto span = [](Range a, Range b) {
    return Range{std::min(a.begin, b.begin), std::max(a.end, b.end)};
  };
  return first.size() == 0
             ? second
             : Box{span(first.channels, second.channels), span(first.rows, second.rows),
                   span(first.columns, second.columns)};
}

Labels crop(const Labels& labels, const Shape& shape, const Box& box) {
  Labels cropped;
  cropped.reserve(box.size());
  for (const Range run : box.size() == 0 ? std::vector<Range>{} : NeuronSet(shape, box).runs()) {
    cropped.insert(cropped.end(), labels.begin() + run.begin, labels.begin() + run.end);
  }
  return cropped;
}

}  // namespace

Fanout::Fanout(const Network& network, const Mapping& slices, TileId host, Delivery delivery,
               const TileFilter& is_own)
    : kept_(network.populations().size()), groups_(slices.size()), group_of_(kept_.size()) {
  const auto receivers = list_receivers(network, slices);
  IndexedVector<PopulationId, std::vector<SliceId>> slices_of(kept_.size());
  for (const SliceId slice : slices.ids()) {
    slices_of[slices[slice].population].push_back(slice);
  }
  for (const PopulationId id : network.populations().ids()) {
    if (is_only_addressed(network, id)) {
      continue;
    }
    TileSets sets;
    Labels labels = label_neurons(network[id], receivers[id], host, delivery, sets);
    Grouper grouper(sets);
    Box needed{};
    for (const SliceId slice : slices_of[id]) {
      groups_[slice] = grouper.group(slices[slice].neurons, labels);
      if (is_own && is_own(slices[slice].tile) && groups_[slice].size() > 1) {
        needed = hull(needed, slices[slice].neurons.bounds());
      }
    }
    kept_[id] = is_own ? needed : network[id].shape.box();
    group_of_[id] = is_own ? crop(labels, network[id].shape, needed) : std::move(labels);
  }
}

}  // namespace spikeloom
