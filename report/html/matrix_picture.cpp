#include "report/html/matrix_picture.hpp"

#include <algorithm>
#include <numeric>
#include "base/arithmetic.hpp"

namespace spikeloom {

namespace {

class Picture {
 public:
  explicit Picture(const Network& network) : network_(network) {
    const auto each = std::max<std::int64_t>(160 / std::ssize(network.populations()), 1);
    for (const Population& layer : network.populations()) {
      starts_.push_back(starts_.back() + std::min(layer.shape.size(), each));
    }
    shares_.resize(side() * side());
  }

  Value describe() {
    constexpr std::int64_t most_listed = 1'500'000;
    for (const PopulationId id : network_.populations().ids()) {
      for (const Projection& input : network_.inputs_of(id)) {
        if (input.connectivity->is_addressed()) {
          sample_sources(input);
        } else if (input.connectivity->largest_fan_in() * network_[id].shape.size() <=
                   most_listed) {
          count_all(input);
        } else {
          sample_targets(input);
        }
      }
    }
    for (double& share : shares_) {
      share = static_cast<float>(std::min(share, 1.0));
    }
    return Value::Map{{"starts", starts_}, {"shares", shares_}, {"is_sample", is_sample_}};
  }

 private:
  std::int64_t side() const { return starts_.back(); }
  std::int64_t cells_of(PopulationId id) const {
    return starts_[id.value() + 1] - starts_[id.value()];
  }
  std::int64_t cell_of(PopulationId id, std::int64_t neuron) const {
    return neuron * cells_of(id) / network_[id].shape.size();
  }

  Range neurons_in(PopulationId id, std::int64_t cell) const {
    const std::int64_t size = network_[id].shape.size();
    return {divide_up(cell * size, cells_of(id)), divide_up((cell + 1) * size, cells_of(id))};
  }

  double& share(PopulationId source, std::int64_t from, PopulationId target, std::int64_t to) {
    return shares_[(starts_[target.value()] + to) * side() + starts_[source.value()] + from];
  }

  void count_all(const Projection& input) {
    const double per_pair = ratio(cells_of(input.source), network_[input.source].shape.size()) *
                            ratio(cells_of(input.target), network_[input.target].shape.size());
    input.connectivity->for_each_synapse([&](const Synapse& synapse) {
      share(input.source, cell_of(input.source, synapse.source), input.target,
            cell_of(input.target, synapse.target)) += synapse.weight != 0 ? per_pair : 0;
    });
  }

  /// One target stands for each cell.
  void sample_targets(const Projection& input) {
    is_sample_ = true;
    for (std::int64_t to = 0; to < cells_of(input.target); ++to) {
      const Range targets = neurons_in(input.target, to);
      const NeuronSet one(network_[input.target].shape,
                          std::vector{std::midpoint(targets.begin, targets.end - 1)});
      const std::vector<Range> runs = input.connectivity->sources_of(one);
      const double density = ratio(input.connectivity->count_synapses(one), total_size(runs));
      for (const Range run : runs) {
        for (std::int64_t from = cell_of(input.source, run.begin);
             from <= cell_of(input.source, run.end - 1); ++from) {
          const Range sources = neurons_in(input.source, from);
          share(input.source, from, input.target, to) +=
              density * ratio(sources.overlap(run).size(), sources.size());
        }
      }
    }
  }

  void sample_sources(const Projection& input) {
    constexpr std::int64_t most_each = 32;
    const PopulationId id = input.source;
    for (std::int64_t from = 0; from < cells_of(id); ++from) {
      const Range cell = neurons_in(id, from);
      std::vector<std::uint32_t> sources(std::min(cell.size(), most_each));
      std::iota(sources.begin(), sources.end(), cell.begin);
      is_sample_ |= cell.size() > most_each;
      std::vector<std::uint32_t> targets;
      input.connectivity->append_targets(sources, targets);
      for (const std::uint32_t target : targets) {
        share(id, from, id, cell_of(id, target)) +=
            ratio(cells_of(id), network_[id].shape.size() * std::ssize(sources));
      }
    }
  }

  const Network& network_;
  std::vector<std::int64_t> starts_{0};  ///< Each layer's first cell.
  std::vector<double> shares_;
  bool is_sample_ = false;
};

}  // namespace

Value describe_matrix(const Network& network) {
  constexpr std::size_t most_layers = 400;
  return network.populations().size() > most_layers ? Value() : Picture(network).describe();
}

}  // namespace spikeloom
