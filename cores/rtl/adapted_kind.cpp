#include "cores/rtl/adapted_kind.hpp"

#include <fmt/core.h>
#include <bit>
#include <utility>

#include "base/settings/schema.hpp"
#include "cores/rtl/detail/adapter_protocol.hpp"
#include "cores/rtl/detail/sequencer.hpp"
#include "cores/rtl/detail/slice_contents.hpp"

namespace spikeloom::rtl {
namespace {

/// Wiring a device up finds every wrong pin, before anything is mapped.
void check_pinout(const AdaptedDesign& design, const Adapter& adapter) {
  const std::unique_ptr<Device> device = design.make();
  const Sequencer wired({device->ports(), design.top, {design.adapter_file}}, adapter.pinout(),
                        RandomStream(0, "unused"), 0);
}

}  // namespace

AdaptedKind::AdaptedKind(AdaptedDesign design) : design_(std::move(design)) {
  // Commands that list all kinds have to work, so a missing adapter is told only by `load`.
  if (Registry<Adapter>::entries().contains(design_.kind)) {
    adapter_ = Registry<Adapter>::make(design_.kind);
  }
}

void AdaptedKind::declare(Schema& schema) {
  declare_simulation(schema);
  declare_costs(schema);
  schema.cost({"energy_per_synapse", "0 pJ (assumed)", "Each synapse that a spike reaches"},
              settings().synapse_energy, Dimension::energy);
  schema.cost({"energy_per_update", "0 pJ (assumed)", "Each neuron in each step"},
              settings().update_energy, Dimension::energy);
  schema.cost({"energy_per_spike", "0 pJ (assumed)", "Each time that a neuron fires"},
              settings().spike_energy, Dimension::energy);
  if (adapter_) {
    adapter_->declare(schema);
  }
}

void AdaptedKind::load(const Node& section, InputFiles& files) {
  CommonKind::load(section, files);
  if (!adapter_) {
    throw InputError(
        {design_.adapter_file}, fmt::format("no adapter is registered as {}", quote(design_.kind)),
        "Give its Registration<rtl::Adapter, YourAdapter> the name that KIND has in CMake.");
  }
  limits_ = adapter_->limits();
  if (limits_.neurons < 1 || limits_.axons < 1) {
    throw InputError({design_.adapter_file},
                     fmt::format("the adapter's limits are {} neurons and {} axons",
                                 limits_.neurons, limits_.axons),
                     "Give both, as 1 or more.");
  }
  if (design_.make != nullptr) {
    check_pinout(design_, *adapter_);
  }
}

WordSizes AdaptedKind::word_sizes() const {
  WordSizes sizes;
  if (const std::optional<IntegerRange>& range = limits_.weights) {
    const std::uint64_t span = low_bits(range->highest, 64) - low_bits(range->lowest, 64);
    sizes.weight = static_cast<std::int64_t>(std::bit_width(span));
  }
  return sizes;
}

std::int64_t AdaptedKind::bits_for(const SliceDemand& demand) const {
  return demand.inputs * demand.neurons * word_sizes().weight;
}

/// Without steps of its own, a core cannot keep two slices at different steps.
Capacity::Counts AdaptedKind::most() const {
  return {.neurons = limits_.neurons, .inputs = limits_.axons, .slices = 1};
}

Capabilities AdaptedKind::capabilities() const {
  FeatureSet inputs{feature::irregular_input};
  if (limits_.spike_values) {
    inputs.insert(feature::graded_input);
  }
  return {.models = limits_.models, .inputs = inputs, .rounds = false, .runs_free = false};
}

std::string AdaptedKind::refusal(const Network& network, PopulationId layer) const {
  if (std::string unmet = CoreKind::refusal(network, layer); !unmet.empty()) {
    return unmet;
  }
  if (network[layer].partial_sum_of) {
    return "makes no partial sums";
  }
  const Layer whole(network, layer);
  const std::string beyond = beyond_limits(whole, limits_);
  return beyond.empty() ? adapter_->refusal(whole) : beyond;
}

/// A cycle for each synapse and each update, which will do to rank mappings.
Estimate AdaptedKind::estimate(const Population& /*layer*/, const SliceWork& work,
                               double clock_hz) const {
  const double updates = work.evaluations * work.neurons;
  const double cycles = work.events + work.synapses() + updates + work.spikes + work.markers;
  const Settings& costs = settings();
  return {cycles / clock_hz,
          cycles * costs.cycle_energy.value + work.synapses() * costs.synapse_energy.value +
              updates * costs.update_energy.value + work.spikes * costs.spike_energy.value};
}

std::unique_ptr<Tile> AdaptedKind::build(const TileContext& context) const {
  require_verilator(design_.make != nullptr);
  return make_protocol_core(settings(), context, [this](const BlockContext& block) {
    return make_adapter_protocol(design_, *adapter_, block);
  });
}

}  // namespace spikeloom::rtl
