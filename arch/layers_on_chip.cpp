#include "arch/layers_on_chip.hpp"

#include <cmath>
#include <map>

#include "workloads/engine/hardware_free.hpp"
#include "workloads/programs/interpreter.hpp"

namespace spikeloom {
namespace {

/// A free-running neuron may fire many times in one step.
constexpr double free_running_excess = 1 << 16;

using Ranges = IndexedVector<PopulationId, std::vector<double>>;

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
  const std::unique_ptr<Driver> driver = workload.make_driver(seed);
  Recorder recorder(network, *driver, {});
  run_hardware_free(network, *driver, recorder);
  return ranges;
}

}  // namespace

SliceLayers layers_on_chip(const Chip& chip, const Plan& plan, const Workload& workload) {
  const std::uint64_t seed = plan.problem().seed;
  Ranges ranges;
  const DeviceContext context{plan.network(), seed,
                              [&](PopulationId id) -> const std::vector<double>& {
                                if (ranges.empty()) {
                                  ranges = measure_ranges(plan.network(), workload, seed);
                                }
                                return ranges[id];
                              }};
  std::map<std::pair<const CoreKind*, PopulationId>, std::shared_ptr<Layer>> made;
  SliceLayers layers;
  for (const Placement& slice : plan.mapping()) {
    const CoreKind& kind = *chip.cores[slice.tile].kind;
    std::shared_ptr<Layer>& layer = made[{&kind, slice.population}];
    if (!layer) {
      layer = std::make_shared<Layer>(plan.network(), slice.population);
      if (chip.numerics == Numerics::device) {
        kind.apply_device_numerics(*layer, context);
      }
      if (const bool is_free = chip.evaluation.is_free_running();
          is_free || chip.numerics == Numerics::device) {
        layer->format =
            FixedPoint(plan.network(), layer->inputs, is_free ? free_running_excess : 1);
      }
    }
    layers.add(layer);
  }
  return layers;
}

}  // namespace spikeloom
