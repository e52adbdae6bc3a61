#include "tests/support/random_network.hpp"

#include <fmt/core.h>

#include <numeric>

#include "base/registry.hpp"
#include "mappers/packer.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"

namespace spikeloom::test {
namespace {

std::int64_t between(std::int64_t least, std::int64_t most, RandomStream& random) {
  return least + static_cast<std::int64_t>(random.below(most - least + 1));
}

/// Coarse weights sum in 32 bits and fine ones in 64. Both sum exactly in a double.
std::vector<float> random_weights(std::int64_t count, RandomStream& random) {
  const std::int64_t steps = random.chance(0.5) ? 4 : 1 << 23;
  std::vector<float> weights(count);
  for (float& weight : weights) {
    weight = static_cast<float>(between(-steps / 2, steps, random)) / static_cast<float>(steps);
    weight *= steps > 4 && random.chance(0.1) ? 0x1p-12F : 1;
  }
  return weights;
}

KnownConnectivity random_convolution(Shape source, Shape target, RandomStream& random) {
  const auto window = [&] {
    return Window{between(1, 4, random), between(1, 3, random), between(0, 2, random)};
  };
  const std::int64_t groups = random.chance(0.5) ? std::gcd(source.channels, target.channels) : 1;
  const ConvolutionGeometry geometry{source, target, window(), window(), groups};
  const std::int64_t taps = geometry.rows.size * geometry.columns.size;
  const std::int64_t inputs = source.channels / groups;
  const std::vector<float> weights = random_weights(target.channels * inputs * taps, random);

  KnownConnectivity known{make_convolution(geometry, weights)};
  for (std::int64_t to = 0; to < target.size(); ++to) {
    const Coord at = target.coord(to);
    for (std::int64_t k = 0; k < inputs * taps; ++k) {
      const std::int64_t channel = at.channel / (target.channels / groups) * inputs + k / taps;
      const std::int64_t y =
          at.row * geometry.rows.stride + k % taps / geometry.columns.size - geometry.rows.padding;
      const std::int64_t x = at.column * geometry.columns.stride + k % geometry.columns.size -
                             geometry.columns.padding;
      if (y >= 0 && y < source.rows && x >= 0 && x < source.columns) {
        known.synapses.push_back({(channel * source.rows + y) * source.columns + x, to,
                                  weights[at.channel * inputs * taps + k]});
      }
    }
  }
  return known;
}

KnownConnectivity random_dense(Shape source, Shape target, RandomStream& random) {
  const std::vector<float> weights = random_weights(source.size() * target.size(), random);
  KnownConnectivity known{make_dense(source, target, weights)};
  for (std::int64_t i = 0; i < std::ssize(weights); ++i) {
    known.synapses.push_back({i % source.size(), i / source.size(), weights[i]});
  }
  return known;
}

KnownConnectivity random_one_to_one(Shape shape, RandomStream& random) {
  const std::vector<float> weights = random_weights(random.chance(0.5) ? 1 : shape.size(), random);
  KnownConnectivity known{make_one_to_one(shape, weights)};
  for (std::int64_t i = 0; i < shape.size(); ++i) {
    known.synapses.push_back({i, i, weights[i % weights.size()]});
  }
  return known;
}

KnownConnectivity random_sparse(Shape source, Shape target, RandomStream& random) {
  KnownConnectivity known;
  for (const float weight : random_weights(between(0, 3 * target.size(), random), random)) {
    known.synapses.push_back(
        {between(0, source.size() - 1, random), between(0, target.size() - 1, random), weight});
  }
  known.connectivity = make_sparse(source, target, known.synapses);
  return known;
}

NeuronValues random_values(Shape shape, double least, double most, RandomStream& random) {
  const std::vector<std::int64_t> counts{1, shape.channels, shape.size()};
  std::vector<double> values(counts[random.below(counts.size())]);
  for (double& value : values) {
    value = least + (most - least) * random.fraction();
  }
  return {shape, values};
}

}  // namespace

Shape random_shape(RandomStream& random) {
  if (random.chance(0.25)) {
    return {between(1, 70, random)};
  }
  return {between(1, 4, random), between(1, 6, random), between(1, 7, random)};
}

KnownConnectivity random_connectivity(Shape source, Shape target, RandomStream& random) {
  if (source == target && random.chance(0.5)) {
    return random_one_to_one(source, random);
  }
  if (random.chance(0.6)) {
    return random_convolution(source, target, random);
  }
  return random.chance(0.5) ? random_dense(source, target, random)
                            : random_sparse(source, target, random);
}

Chip random_chip(RandomStream& random) {
  const std::uint64_t width = 1 + random.below(5);
  const auto either = [&](const char* a, const char* b) { return random.chance(0.5) ? a : b; };
  return load_chip("seneca",
                   {fmt::format("chip.mesh={{width: {}, height: {}}}", width, 1 + random.below(4)),
                    fmt::format("chip.host.x={}", random.below(width)),
                    either("chip.mapping.effort=0", "chip.mapping.effort=0.01"),
                    either("chip.sync=barrier", "chip.sync=dataflow"),
                    fmt::format("chip.dataflow.window={}", 1 + random.below(25)),
                    fmt::format("chip.dataflow.samples_in_flight={}", 1 + random.below(3)),
                    either("chip.noc.multicast=true", "chip.noc.multicast=false"),
                    either("chip.noc.packet.format=compressed", "chip.noc.flit_bits=16"),
                    fmt::format("chip.noc.buffer_flits={}", 1 + random.below(8)),
                    fmt::format("chip.noc={{input_fifo_flits: {0}, output_fifo_flits: {0}}}",
                                9 + random.below(20)),
                    either("chip.core.states_in=local",
                           either("chip.core.states_in=shared", "chip.core.weights_in=shared")),
                    either("chip.regions=[{x: 0, clock: 330 MHz}]", "chip.core.npes=3")});
}

std::vector<NeuronSet> random_partition(Shape shape, RandomStream& random) {
  std::vector<NeuronSet> sets;
  if (random.chance(0.3)) {
    std::map<std::uint64_t, std::vector<std::int64_t>> lists;
    for (std::int64_t neuron = 0; neuron < shape.size(); ++neuron) {
      lists[random.below(3)].push_back(neuron);
    }
    for (const auto& [number, list] : lists) {
      sets.emplace_back(shape, list);
    }
    return sets;
  }
  std::vector<Box> boxes{shape.box()};
  for (const Axis axis : {&Box::rows, &Box::channels, &Box::columns, &Box::channels, &Box::rows}) {
    Box& box = boxes[random.below(boxes.size())];
    if ((box.*axis).size() > 1 && random.chance(0.7)) {
      const auto [first, second] = cut(box, axis, between(1, (box.*axis).size() - 1, random));
      box = first;
      boxes.push_back(second);
    }
  }
  sets.reserve(boxes.size());
  for (const Box& box : boxes) {
    sets.emplace_back(shape, box);
  }
  return sets;
}

RandomNetwork::RandomNetwork(std::uint64_t seed) {
  RandomStream random(seed, "network");
  const bool graded = random.chance(0.3);
  network_.add({.name = "stimulus",
                .shape = random_shape(random),
                .graded = graded,
                .peak = graded ? 3 : 1});
  const std::int64_t layers = between(1, 5, random);
  for (std::int64_t layer = 1; layer <= layers; ++layer) {
    add_population(random);
    connect(PopulationId(random.below(layer)), PopulationId(layer), random);
  }
  for (std::int64_t extra = between(0, 3, random); extra > 0; --extra) {
    const PopulationId source(between(0, layers, random));
    connect(source, PopulationId(between(1, layers, random)), random);
  }
  for (std::int64_t sample = between(1, 4, random); sample > 0; --sample) {
    add_sample(random);
  }
}

void RandomNetwork::add_population(RandomStream& random) {
  const std::size_t count = network_.populations().size();
  const Shape shape =
      random.chance(0.4) ? network_[PopulationId(count - 1)].shape : random_shape(random);
  const std::vector<std::string> models{"threshold", "threshold", "lif-event", "lif-event", "lif"};
  const std::string& model = models[random.below(models.size())];
  Population population{.name = "layer" + std::to_string(count),
                        .shape = shape,
                        .model = Registry<NeuronModel>::make(model),
                        .parameters = {{"threshold", random_values(shape, 0.1, 1.5, random)}},
                        .readout = static_cast<Readout>(random.below(3))};
  if (model != "threshold") {
    population.parameters.insert({{"reset", random_values(shape, -0.5, 0, random)},
                                  {"rest", random_values(shape, -0.2, 0.2, random)},
                                  {"initial", random_values(shape, -1, 1, random)},
                                  {"resistance", random_values(shape, 1, 4, random)},
                                  {"tau", random_values(shape, 1, 6, random)}});
  }
  network_.add(std::move(population));
}

void RandomNetwork::connect(PopulationId source, PopulationId target, RandomStream& random) {
  KnownConnectivity known =
      random_connectivity(network_[source].shape, network_[target].shape, random);
  const Step delay = between(source < target ? 0 : 1, 3, random);
  network_.connect({source, target, known.connectivity, delay});
  wires_.push_back({source, target, delay, std::move(known.synapses)});
}

void RandomNetwork::add_sample(RandomStream& random) {
  const Population& stimulus = network_[PopulationId(0)];
  const Step first = samples_.empty() ? 0 : samples_.back().end;
  Sample& sample = samples_.emplace_back(first + between(1, 20, random));
  for (Step step = first; step < sample.end; ++step) {
    if (!random.chance(0.25)) {
      continue;
    }
    std::vector<Spike>& spikes = sample.stimuli.emplace_back(PopulationId(0), step).spikes;
    for (std::int64_t neuron = 0; neuron < stimulus.shape.size(); ++neuron) {
      if (random.chance(0.4)) {
        const auto value = static_cast<std::int32_t>(stimulus.graded ? between(-2, 3, random) : 1);
        spikes.push_back({stimulus.shape.coord(neuron), value});
      }
    }
  }
}

Mapping RandomNetwork::random_mapping(std::size_t cores, RandomStream& random) const {
  Mapping mapping;
  for (const PopulationId id : network_.populations().ids()) {
    if (network_[id].is_stimulus()) {
      continue;
    }
    for (const NeuronSet& neurons : random_partition(network_[id].shape, random)) {
      mapping.add({id, neurons, TileId(random.below(cores))});
    }
  }
  return mapping;
}

}  // namespace spikeloom::test
