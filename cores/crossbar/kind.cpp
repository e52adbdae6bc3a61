// What the mapper and the chip know of a crossbar core.

#include <algorithm>

#include "base/registry.hpp"
#include "cores/crossbar/core.hpp"
#include "cores/crossbar/devices.hpp"
#include "cores/kind/core_kind.hpp"

namespace spikeloom::crossbar {
namespace {

class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override { settings_.declare(schema); }
  void check(const Node& section) const override { settings_.check(section); }

  // Weights and states are the devices themselves, and one array serves one slice.
  std::int64_t memory_bits() const override { return unlimited; }
  std::int64_t bits_for(const SliceDemand& /*demand*/) const override { return 0; }
  Counts most() const override {
    return {.neurons = settings_.columns.value_or(unlimited),
            .inputs = settings_.rows.value_or(unlimited),
            .slices = 1};
  }

  Capabilities capabilities() const override {
    return {.models = {"threshold", "lif", "lif-event"},
            .inputs = FeatureSet{feature::irregular_input}};
  }

  Estimate estimate(const Population& layer, const SliceWork& work,
                    double clock_hz) const override {
    const Geometry array = complete(
        settings_,
        {.neurons = work.neurons, .synapses_per_neuron = work.fan_in, .input_lines = work.sources},
        work.is_on_mesh ? 1 : ratio(layer.shape.size(), work.neurons));
    const double flits = work.is_on_mesh ? work.events + work.spikes + work.markers : 0;
    const Peripherals& circuits = settings_.peripherals;
    const double joules =
        work.runs * work.run_length * (settings_.synapse.energy.value + array.inner_wire_j) +
        work.spikes * (settings_.neuron.energy.value + array.outer_wire_j) +
        work.events * circuits.input_energy.value + work.updates * circuits.update_energy.value;
    return {flits / clock_hz + work.evaluations * array.delay_s, joules};
  }

  double area_m2(const ChipContents& contents, TileId core) const override {
    return geometry_of(settings_, contents, core).area_m2;
  }

  std::optional<double> shortest_time_s() const override {
    return settings_.neuron.delay.value + settings_.synapse.delay.value;
  }

  /// The energy of Table 7, which multiplies a core's mean counts with each other.
  std::optional<PublishedEstimate> published_estimate(const ChipContents& contents, TileId core,
                                                      const Activity& activity,
                                                      std::uint64_t samples) const override {
    if (settings_.accounting != Accounting::published) {
      return std::nullopt;
    }
    const Geometry array = geometry_of(settings_, contents, core);
    const double per_spike = settings_.neuron.energy.value + array.outer_wire_j;
    const double per_synapse =
        array.devices_per_synapse * (settings_.synapse.energy.value + array.inner_wire_j);
    const double firing_share = ratio(activity.spikes, samples) / array.neurons;
    const double energy = firing_share * ((array.neurons + array.input_lines) * per_spike +
                                          array.synapses_per_neuron *
                                              ratio(activity.synaptic_ops, samples) * per_synapse);
    return PublishedEstimate{array.area_m2, array.delay_s, energy};
  }

  /// The paper gives none for any of its technologies.
  void charge_leakage(Ledger& /*ledger*/, TileId /*core*/) const override {}

  void apply_device_numerics(Layer& layer, const DeviceContext& context) const override {
    program_devices(layer, settings_.limits, context.network, context.seed);
  }

  std::string remedy(const BottleneckInfo& /*bottleneck*/) const override {
    return "Use faster devices, or overlap samples with chip.dataflow.samples_in_flight";
  }

  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return make_core(settings_, context);
  }

 private:
  Settings settings_;
};

const Registration<CoreKind, Kind> registration(
    "crossbar", "An array of synaptic devices with a neuron on each column: spintronic or CMOS");

}  // namespace
}  // namespace spikeloom::crossbar
