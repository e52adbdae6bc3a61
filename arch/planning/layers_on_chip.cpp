#include "arch/planning/layers_on_chip.hpp"

#include <cmath>
#include <map>

#include "arch/faults/bit_flips.hpp"
#include "network/engine/hardware_free.hpp"
#include "network/neurons/input_filter.hpp"
#include "network/programs/interpreter.hpp"

namespace spikeloom {
namespace {

/// A free-running neuron may fire many times in one step.
constexpr double free_running_excess = 1 << 16;

using Ranges = IndexedVector<PopulationId, std::vector<double>>;

/// Runs a copy of the workload's network, for the sake of the hooks that were added to it.
void run_for_hooks(const Network& network, const Workload& workload, std::uint64_t seed) {
  const std::unique_ptr<Driver> driver = workload.make_driver(seed);
  Recorder recorder(network, *driver, {});
  run_hardware_free(network, *driver, recorder, ~std::uint64_t{0}, seed);
}

Ranges measure_ranges(Network network, const Workload& workload, std::uint64_t seed) {
  Ranges ranges(network.populations().size());
  for (const PopulationId id : ranges.ids()) {
    const auto widen = [&layer = ranges[id]](std::size_t variable, std::span<double> values) {
      layer.resize(std::max(layer.size(), variable + 1));
      for (const double value : values) {
        layer[variable] = std::max(layer[variable], std::abs(value));
      }
    };
    if (!network[id].is_stimulus()) {
      network.set_model(id, with_store_hook(network[id].model, widen));
    }
  }
  run_for_hooks(network, workload, seed);
  return ranges;
}

IndexedVector<PopulationId, double> measure_inputs(Network network, const Workload& workload,
                                                   std::uint64_t seed) {
  IndexedVector<PopulationId, double> largest(network.populations().size());
  for (const PopulationId id : largest.ids()) {
    const auto widen = [&layer = largest[id]](const FilteredInput& input) {
      for (const double sum : input.sums) {
        layer = std::max(layer, std::abs(sum));
      }
    };
    if (!network[id].is_stimulus()) {
      network.set_model(id, with_input_filter(network[id].model, widen));
    }
  }
  run_for_hooks(network, workload, seed);
  return largest;
}

std::shared_ptr<Layer> make_layer(const Chip& chip, const CoreKind& kind, PopulationId population,
                                  double weight_flips, const DeviceContext& context) {
  auto layer = std::make_shared<Layer>(context.network, population);
  if (chip.numerics == Numerics::device) {
    kind.apply_device_numerics(*layer, context);
  }
  if (weight_flips > 0) {
    flip_weights(*layer, {weight_flips, kind.word_sizes().weight,
                          RandomStream(context.seed, "weight flips").branch(population.value())});
  }
  if (const bool is_free = chip.evaluation.is_free_running();
      is_free || chip.numerics == Numerics::device || weight_flips > 0) {
    layer->format = FixedPoint(context.network, layer->inputs, is_free ? free_running_excess : 1);
  }
  return layer;
}

}  // namespace

SliceLayers layers_on_chip(const Chip& chip, const Plan& plan, const Workload& workload) {
  const std::uint64_t seed = plan.problem().seed;
  Ranges ranges;
  const auto ranges_of = [&](PopulationId id) -> const std::vector<double>& {
    if (ranges.empty()) {
      ranges = measure_ranges(plan.network(), workload, seed);
    }
    return ranges[id];
  };
  IndexedVector<PopulationId, double> inputs;
  const auto largest_input = [&](PopulationId id) {
    if (inputs.empty()) {
      inputs = measure_inputs(plan.network(), workload, seed);
    }
    return inputs[id];
  };
  const DeviceContext context{plan.network(), seed, ranges_of, largest_input};
  // The slices of a layer share it, where their cores are alike.
  std::map<std::tuple<const CoreKind*, PopulationId, double>, std::shared_ptr<Layer>> made;
  SliceLayers layers;
  for (const Placement& slice : plan.mapping()) {
    const CoreKind& kind = *chip.cores[slice.tile].kind;
    const Position at = chip.topology.position(slice.tile);
    const double weight_flips = flip_rate(chip.faults, FaultKind::weight_flips, at);
    std::shared_ptr<Layer>& layer = made[{&kind, slice.population, weight_flips}];
    if (!layer) {
      layer = make_layer(chip, kind, slice.population, weight_flips, context);
    }
    const SliceId id = layers.add(layer);
    // What is flipped during the run has a stream for each slice, so that it depends on no other.
    if (weight_flips > 0) {
      const Flips flips{weight_flips, kind.word_sizes().weight,
                        RandomStream(seed, "plastic weight flips").branch(id.value())};
      layers[id] = std::make_shared<Layer>(with_plastic_weight_flips(*layers[id], flips));
    }
    if (const double rate = flip_rate(chip.faults, FaultKind::state_flips, at); rate > 0) {
      const Flips flips{rate, kind.word_sizes().state,
                        RandomStream(seed, "state flips").branch(id.value())};
      layers[id] = std::make_shared<Layer>(
          with_state_flips(*layers[id], flips, context.ranges(slice.population)));
    }
  }
  return layers;
}

}  // namespace spikeloom
