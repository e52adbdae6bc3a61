// What the mapper and the chip know of a crossbar core.

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
#include "base/text.hpp"
#include "cores/crossbar/core.hpp"
#include "cores/crossbar/devices.hpp"
#include "cores/kind/core_kind.hpp"

namespace spikeloom::crossbar {
namespace {

class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override { settings_.declare(schema); }
  void check(const Node& section) const override { settings_.check(section); }

  std::vector<Cost> clock_limits(const Technology& /*technology*/) const override {
    return {settings_.max_clock};
  }
  void scale(const OperatingPoint& /*point*/, Sram /*fifo*/) override { settings_.scale(); }
  bool includes_router() const override { return false; }

  std::vector<std::string> violations(const ChipContents& contents, TileId core) const override {
    std::vector<std::string> reasons;
    if (geometry_of(settings_, contents, core).longest_side() >
        static_cast<double>(settings_.max_lines)) {
      reasons.push_back(fmt::format(
          "A crossbar has more than the {} rows or columns that can be built (core.max_lines). Set "
          "core.rows and core.columns to fewer, as the chip mn3ir-256 does.",
          with_commas(settings_.max_lines)));
    }
    for (const auto& [key, volts] : {std::pair{"synapse", settings_.synapse.voltage.value},
                                     {"neuron", settings_.neuron.voltage.value}}) {
      if (volts < settings_.min_voltage_v) {
        reasons.push_back(
            fmt::format("core.{}.voltage is below the {} that can be sensed (core.min_voltage).",
                        key, format_quantity(settings_.min_voltage_v, Dimension::voltage)));
      }
    }
    return reasons;
  }

  std::vector<std::string> omissions() const override {
    std::vector<std::string> left_out{"the voltage drop along a crossbar's lines"};
    const Peripherals& circuits = settings_.peripherals;
    const bool senses = circuits.update_energy.value > 0 || settings_.converters.output.bits;
    for (const auto& [phrase, is_left_out] :
         {std::pair{"leakage of the crossbars", settings_.leakage.value == 0},
          {"the peripherals that drive a crossbar's rows", circuits.input_energy.value == 0},
          {"the peripherals that sense its columns", !senses},
          {"current through the unused devices of a row",
           settings_.reads == ReadExtent::synapses}}) {
      if (is_left_out) {
        left_out.emplace_back(phrase);
      }
    }
    return left_out;
  }

  std::vector<std::string> learning_omissions() const override {
    std::vector<std::string> left_out{
        "the circuits that compute a learning rule beside a crossbar"};
    if (settings_.write.trace_energy.value == 0) {
      left_out.emplace_back("updating the traces of a learning rule");
    }
    return left_out;
  }
  std::optional<double> write_endurance() const override { return settings_.write.endurance; }

  // Weights and states are the devices themselves, and one array serves one slice.
  std::int64_t memory_bits() const override { return unlimited; }
  std::int64_t bits_for(const SliceDemand& /*demand*/) const override { return 0; }
  Counts most() const override {
    return {.neurons = settings_.columns.value_or(unlimited),
            .inputs = settings_.rows.value_or(unlimited),
            .slices = 1};
  }

  Capabilities capabilities() const override {
    Capabilities can{.inputs = FeatureSet{feature::irregular_input, feature::weightless_input,
                                          feature::learning_input}};
    if (settings_.converters.input.bits) {
      can.inputs->insert(feature::graded_input);
    }
    // Behind a converter, the neurons are digital, and can be of any model.
    if (!settings_.converters.output.bits) {
      can.models = {"threshold", "lif", "lif-event"};
    }
    return can;
  }

  /// Partial sums cannot stand in for a column that learns, since they do not see its spikes.
  std::string refusal(const Network& network, PopulationId layer) const override {
    std::int64_t rows = 0;
    for (const Projection& input : network.inputs_of(layer)) {
      rows +=
          input.connectivity->plasticity() != nullptr ? input.connectivity->largest_fan_in() : 0;
    }
    if (rows > most().inputs) {
      return fmt::format(
          "has {} rows (core.rows), but all {} synapses of a neuron that learn have "
          "to share a column",
          with_commas(most().inputs), with_commas(rows));
    }
    return CoreKind::refusal(network, layer);
  }

  Estimate estimate(const Population& layer, const SliceWork& work,
                    double clock_hz) const override {
    const Converters& converters = settings_.converters;
    const Feed feed = work.has_graded_input && converters.input.bits ? Feed::graded : Feed::binary;
    const Geometry array = complete(settings_,
                                    {.neurons = work.neurons,
                                     .synapses_per_neuron = work.fan_in,
                                     .input_lines = work.sources,
                                     .feed = feed},
                                    work.is_on_mesh ? 1 : ratio(layer.shape.size(), work.neurons));
    const double flits =
        work.is_on_mesh ? (work.received() + work.sent()) * work.flits_per_packet + work.markers
                        : 0;
    const Peripherals& circuits = settings_.peripherals;
    const double reads =
        settings_.reads == ReadExtent::rows ? work.events * array.neurons : work.synapses();
    const double each_pass = reads * (settings_.synapse.energy.value + array.inner_wire_j) +
                             work.events * circuits.input_energy.value +
                             converters.energy_j(feed, work.events, work.updates);
    const double joules = static_cast<double>(converters.passes(feed)) * each_pass +
                          work.spikes * (settings_.neuron.energy.value + array.outer_wire_j) +
                          work.updates * circuits.update_energy.value;
    Estimate total{flits / clock_hz + work.evaluations * array.delay_s, joules};
    for (const ExpectedLearning& learning : work.learning) {
      total += {learning.runs_written * settings_.write.time.value,
                learning.writes * settings_.write.energy.value};
    }
    return total;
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

  double leakage_w() const override { return settings_.leakage.value; }

  /// Its areas set the lengths of its wires, and so their delays.
  bool only_prices(Dimension dimension) const override { return dimension != Dimension::area; }

  void charge_leakage(Ledger& ledger, TileId core) const override {
    if (leakage_w() > 0) {
      ledger.charge_leakage({.core = core}, "crossbar", settings_.leakage);
    }
  }

  void apply_device_numerics(Layer& layer, const DeviceContext& context) const override {
    // The filter that is added last acts first, so the converter sees the devices' read noise.
    if (settings_.converters.converts_output(feed_of(context.network, layer.id))) {
      settings_.converters.round_sums(layer, context.largest_input(layer.id));
    }
    program_devices(layer, settings_.limits, context.network, context.seed);
    program_learning_devices(layer, settings_, context.network, context.seed);
  }

  std::string remedy(const BottleneckInfo& bottleneck) const override {
    // On a mesh, each flit takes a cycle, which is far longer than a read.
    if (bottleneck.is_on_mesh) {
      return "Its time goes to taking in flits, so " + bottleneck.how_to_clock_faster;
    }
    if (bottleneck.counts.contains(learning_component)) {
      return fmt::format("Write the devices faster, as with --set chip.core.write.time={:g}ps",
                         1e12 * settings_.write.time.as_written() / 2);
    }
    return fmt::format("Use faster devices, as with --set chip.core.neuron.delay={:g}ps",
                       1e12 * settings_.neuron.delay.as_written() / 2);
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
