#include "mappers/optimise/detail/layout.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "mappers/optimise/detail/box_index.hpp"

namespace spikeloom::optimise {
namespace {

// The effort of each part of the work.
constexpr double comparing_boxes = 4;
constexpr double making_a_stream = 25;

/// Finds the slices of one layer that each target's sources lie in.
class StreamFinder {
 public:
  StreamFinder(LayoutContext& context, PopulationId source,
               const std::vector<Layout::SliceInPiece>& slices)
      : context_(context), source_(source), shape_(context.problem.network[source].shape) {
    for (const auto& [slice, piece] : slices) {
      sets_.push_back(&slice->neurons);
      boxes_.push_back(slice->neurons.bounds());
      are_boxes_ &= slice->neurons.is_box();
    }
    boxes_.resize(std::max<std::size_t>(boxes_.size(), 1), shape_.box());
    streams_.starts.push_back(0);
    streams_.packets_out.resize(boxes_.size());
    streams_.axons_out.resize(boxes_.size());
  }

  void add_target(const Reach& reach) {
    streams_.are_alike &= reach.runs.empty() && reach.neurons == static_cast<double>(shape_.size());
    if (streams_.are_alike && streams_.starts.size() > 1) {
      repeat_first_target();
    } else if (!reach.runs.empty()) {
      add_listed(reach.runs, reach);
    } else if (reach.neurons > 0 && are_boxes_) {
      add_box(reach);
    } else if (reach.neurons > 0) {
      add_listed(NeuronSet(shape_, reach.box).runs(), reach);
    }
    streams_.starts.push_back(static_cast<std::uint32_t>(streams_.all.size()));
  }

  Streams finish() { return std::move(streams_); }

 private:
  void add(std::uint32_t source, double neurons, double spikes, const Reach& reach) {
    const auto packets = static_cast<float>(context_.work.packets_for(source_, spikes));
    streams_.all.push_back({source, static_cast<float>(ratio(spikes, reach.spikes)), packets});
    streams_.packets_out[source] += packets;
    streams_.axons_out[source] += static_cast<float>(neurons);
    context_.operations += making_a_stream;
  }

  void repeat_first_target() {
    for (std::uint32_t index = 0; index < streams_.starts[1]; ++index) {
      const Stream stream = streams_.all[index];
      streams_.all.push_back(stream);
      streams_.packets_out[stream.source] += stream.packets;
      streams_.axons_out[stream.source] += static_cast<float>(size_of(stream.source));
    }
    context_.operations += comparing_boxes * streams_.starts[1];
  }

  std::int64_t size_of(std::uint32_t source) const {
    return sets_.empty() ? shape_.size() : sets_[source]->size();
  }

  void add_box(const Reach& reach) {
    const double density = ratio(reach.neurons, reach.box.size());
    if (!index_) {
      index_.emplace(boxes_, shape_);
    }
    index_->for_each_near(reach.box, [&](std::uint32_t source) {
      const Box& own = boxes_[source];
      const Box both{own.channels.overlap(reach.box.channels), own.rows.overlap(reach.box.rows),
                     own.columns.overlap(reach.box.columns)};
      if (both.size() > 0) {
        add(source, density * static_cast<double>(both.size()),
            density * context_.work.spikes_in(source_, both), reach);
      }
    });
    context_.operations += comparing_boxes * static_cast<double>(boxes_.size());
  }

  void find_owners() {
    owners_.resize(shape_.size());
    for (std::uint32_t source = 0; source < sets_.size(); ++source) {
      for (const Range run : sets_[source]->runs()) {
        std::fill(owners_.begin() + run.begin, owners_.begin() + run.end, source);
      }
    }
    context_.operations += comparing_boxes * static_cast<double>(owners_.size());
  }

  void add_listed(const std::vector<Range>& runs, const Reach& reach) {
    if (owners_.empty()) {
      find_owners();
    }
    const LayerActivity& activity = context_.work.activity()[source_];
    std::vector<std::pair<double, double>> neurons_and_spikes(boxes_.size());
    for (const Range run : runs) {
      for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
        auto& [neurons, spikes] = neurons_and_spikes[owners_[neuron]];
        ++neurons;
        spikes += activity.rates.empty() ? activity.rate : activity.rates[neuron];
      }
    }
    for (std::uint32_t source = 0; source < boxes_.size(); ++source) {
      if (const auto [neurons, spikes] = neurons_and_spikes[source]; neurons > 0) {
        add(source, neurons, spikes, reach);
      }
    }
    context_.operations += comparing_boxes * (reach.neurons + static_cast<double>(boxes_.size()));
  }

  LayoutContext& context_;
  PopulationId source_;
  Shape shape_;
  std::vector<const NeuronSet*> sets_;
  std::vector<Box> boxes_;
  bool are_boxes_ = true;
  std::optional<BoxIndex> index_;      ///< Made when it is first needed.
  std::vector<std::uint32_t> owners_;  ///< Each neuron's slice. Filled when it is first needed.
  Streams streams_;
};

}  // namespace

Layout::Layout(LayoutContext& context, const Mapping& mapping)
    : context_(&context), pieces_(context.groups.size()), cores_(context.groups.size()) {
  const Network& network = context.problem.network;
  for (const PopulationId layer : network.populations().ids()) {
    slices_.add(std::make_shared<std::vector<SliceInPiece>>());
    streams_.add(std::vector<std::shared_ptr<const Streams>>(network.inputs_of(layer).size()));
  }
  std::vector<std::map<TileId, std::vector<Placement>>> by_core(context.groups.size());
  for (const Placement& slice : mapping) {
    by_core[context.group_of[slice.population]][slice.tile].push_back(slice);
  }
  for (std::size_t group = 0; group < by_core.size(); ++group) {
    std::vector<PlacedPiece> placed;
    for (const auto& [core, slices] : by_core[group]) {
      placed.push_back({price_piece(context, group, slices), core});
    }
    take(group, placed);
  }
  for (const PopulationId layer : streams_.ids()) {
    for (std::size_t input = 0; input < streams_[layer].size(); ++input) {
      wire(layer, input);
    }
  }
}

std::vector<PlacedPiece> Layout::pieces(std::size_t group) const {
  std::vector<PlacedPiece> placed;
  placed.reserve(piece_count(group));
  for (std::size_t index = 0; index < piece_count(group); ++index) {
    placed.push_back({(*pieces_[group])[index], cores_[group][index]});
  }
  return placed;
}

Mapping Layout::mapping() const {
  Mapping mapping;
  for (const PopulationId layer : slices_.ids()) {
    for (const auto& [slice, index] : slices(layer)) {
      mapping.add({layer, slice->neurons, cores_[context_->group_of[layer]][index]});
    }
  }
  return mapping;
}

void Layout::recut(std::size_t group, const std::vector<PlacedPiece>& pieces) {
  take(group, pieces);
  const Network& network = context_->problem.network;
  const auto is_in_group = [&](PopulationId layer) {
    return !network[layer].is_stimulus() && context_->group_of[layer] == group;
  };
  for (const PopulationId layer : streams_.ids()) {
    for (std::size_t input = 0; input < streams_[layer].size(); ++input) {
      if (is_in_group(layer) || is_in_group(network.inputs_of(layer)[input].source)) {
        wire(layer, input);
      }
    }
  }
}

void Layout::take(std::size_t group, const std::vector<PlacedPiece>& pieces) {
  auto kept = std::make_shared<std::vector<std::shared_ptr<const PricedPiece>>>();
  std::map<PopulationId, std::vector<SliceInPiece>> by_layer;
  cores_[group].clear();
  for (const auto& [piece, core] : pieces) {
    for (const PricedSlice& slice : piece->slices) {
      by_layer[slice.layer].push_back({&slice, static_cast<std::uint32_t>(kept->size())});
    }
    kept->push_back(piece);
    cores_[group].push_back(core);
  }
  pieces_[group] = std::move(kept);
  for (auto& [layer, slices] : by_layer) {
    slices_[layer] = std::make_shared<std::vector<SliceInPiece>>(std::move(slices));
  }
}

void Layout::wire(PopulationId target, std::size_t input) {
  const PopulationId source = context_->problem.network.inputs_of(target)[input].source;
  StreamFinder finder(*context_, source, slices(source));
  for (const auto& [slice, index] : slices(target)) {
    finder.add_target(slice->jobs.inputs[input].reach);
  }
  streams_[target][input] = std::make_shared<Streams>(finder.finish());
}

}  // namespace spikeloom::optimise
