#include "report/html/matrix_picture.hpp"

#include <algorithm>
#include <cmath>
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
    inhibitory_.resize(shares_.size());
  }

  Value describe() {
    constexpr std::int64_t most_listed = 1'500'000;
    for (const PopulationId id : network_.populations().ids()) {
      for (const Projection& input : network_.inputs_of(id)) {
        if (input.connectivity->is_addressed()) {
          sample_sources(input);
        } else if (input.connectivity->name() == "random") {
          fill_evenly(input);
        } else if (input.connectivity->largest_fan_in() * network_[id].shape.size() <=
                   most_listed) {
          count_all(input);
        } else {
          sample_targets(input);
        }
      }
    }
    for (std::size_t cell = 0; cell < shares_.size(); ++cell) {
      inhibitory_[cell] = std::round(100 * ratio(inhibitory_[cell], shares_[cell])) / 100;
      shares_[cell] = static_cast<float>(std::min(shares_[cell], 1.0));
    }
    return Value::Map{{"starts", starts_},
                      {"shares", shares_},
                      {"inhibitory", inhibitory_},
                      {"is_sample", is_sample_}};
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

  /// `inhibitory` is the part of `share` that has negative weights.
  void add(const Projection& input, std::int64_t from, std::int64_t to, double share,
           double inhibitory) {
    const std::int64_t cell =
        (starts_[input.target.value()] + to) * side() + starts_[input.source.value()] + from;
    shares_[cell] += share;
    inhibitory_[cell] += share * inhibitory;
  }

  static double inhibitory_share(const Projection& input) {
    const std::span<const float> weights = input.connectivity->weights();
    return ratio(std::ranges::count_if(weights, [](float weight) { return weight < 0; }),
                 std::ranges::count_if(weights, [](float weight) { return weight != 0; }));
  }

  void count_all(const Projection& input) {
    const auto shares_of_neurons = [this](PopulationId id) {
      std::vector<double> shares(cells_of(id));
      for (std::int64_t cell = 0; cell < cells_of(id); ++cell) {
        shares[cell] = ratio(1, neurons_in(id, cell).size());
      }
      return shares;
    };
    const std::vector<double> per_source = shares_of_neurons(input.source);
    const std::vector<double> per_target = shares_of_neurons(input.target);
    const bool learns = input.connectivity->plasticity() != nullptr;
    input.connectivity->for_each_synapse([&](const Synapse& synapse) {
      const std::int64_t from = cell_of(input.source, synapse.source);
      const std::int64_t to = cell_of(input.target, synapse.target);
      if (synapse.weight != 0 || learns) {
        add(input, from, to, per_source[from] * per_target[to], synapse.weight < 0 ? 1 : 0);
      }
    });
  }

  /// Every pair has the same chance, and the luck of small cells would only hide that.
  void fill_evenly(const Projection& input) {
    constexpr std::int64_t most_targets = 200;
    const Shape targets = network_[input.target].shape;
    std::vector<std::int64_t> some(std::min(targets.size(), most_targets));
    std::iota(some.begin(), some.end(), 0);
    const double share = ratio(input.connectivity->count_synapses({targets, some}),
                               std::ssize(some) * network_[input.source].shape.size());
    const double inhibitory = inhibitory_share(input);
    for (std::int64_t to = 0; to < cells_of(input.target); ++to) {
      for (std::int64_t from = 0; from < cells_of(input.source); ++from) {
        add(input, from, to, share, inhibitory);
      }
    }
  }

  /// One target stands for each cell.
  void sample_targets(const Projection& input) {
    is_sample_ = true;
    const double inhibitory = inhibitory_share(input);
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
          add(input, from, to, density * ratio(sources.overlap(run).size(), sources.size()),
              inhibitory);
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
        add(input, from, cell_of(id, target),
            ratio(cells_of(id), network_[id].shape.size() * std::ssize(sources)), 0);
      }
    }
  }

  const Network& network_;
  std::vector<std::int64_t> starts_{0};  ///< Each layer's first cell.
  std::vector<double> shares_;
  std::vector<double> inhibitory_;
  bool is_sample_ = false;
};

}  // namespace

Value describe_matrix(const Network& network) {
  constexpr std::size_t most_layers = 400;
  return network.populations().size() > most_layers ? Value() : Picture(network).describe();
}

Value describe_layers(const Network& network) {
  Value::List layers;
  for (const Population& layer : network.populations()) {
    layers.emplace_back(Value::Map{{"name", layer.name}, {"size", layer.shape.size()}});
  }
  return layers;
}

}  // namespace spikeloom
