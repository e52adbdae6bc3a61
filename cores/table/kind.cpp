// What the mapper and the chip know of a core from a data sheet.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/registry.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/table/core.hpp"

namespace spikeloom::table {

namespace {

class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override { settings_.declare(schema); }

  void scale(const OperatingPoint& point, Sram /*fifo*/) override { settings_.scale(point); }

  std::vector<std::string> omissions() const override {
    std::vector<std::string> left_out{"the difference in cost between neuron models"};
    for (const auto& [phrase, is_left_out] :
         {std::pair{"leakage", settings_.leakage.value == 0},
          {"the area of the cores", settings_.area.value == 0},
          {"a limit on a core's memory", !settings_.memory && !settings_.synapse_memory},
          {"how a core's costs follow its capacity", !settings_.prices_capacity}}) {
      if (is_left_out) {
        left_out.emplace_back(phrase);
      }
    }
    return left_out;
  }

  std::string remedy(const BottleneckInfo& bottleneck) const override {
    const double barrier_s = settings_.barrier_s(1);
    if (bottleneck.is_synchronising && barrier_s > 0) {
      return fmt::format("Shorten the barrier, with --set chip.core.time.barrier={:g}ns",
                         1e9 * barrier_s / 2);
    }
    if (bottleneck.could_spread || bottleneck.is_synchronising) {
      return CoreKind::remedy(bottleneck);
    }
    return "Its time follows the core's table alone, so it takes a finer mapping, or shorter times "
           "under chip.core.time";
  }

  std::vector<std::string> learning_omissions() const override {
    std::vector<std::string> left_out = CoreKind::learning_omissions();
    if (settings_.synapse_update_energy) {
      left_out = {"the difference in cost between learning rules"};
    }
    if (settings_.trace_update.energy.value == 0) {
      left_out.emplace_back("updating the traces of a learning rule");
    }
    return left_out;
  }

  std::int64_t memory_bits() const override {
    return settings_.memory ? static_cast<std::int64_t>(8 * *settings_.memory) : unlimited;
  }

  std::int64_t bits_for(const SliceDemand& demand) const override {
    return settings_.memory ? bits_to_load(demand) : 0;
  }

  std::int64_t bits_to_load(const SliceDemand& demand) const override {
    return (demand.states + demand.parameters) * settings_.state_bits + synapse_bits_for(demand);
  }

  std::int64_t synapse_bits_for(const SliceDemand& demand) const override {
    const std::int64_t weights =
        demand.synapses.weights - (settings_.holds_dense_weights ? 0 : demand.dense_weights);
    const std::int64_t indices = settings_.encoding == Encoding::sparse
                                     ? std::max(weights, demand.synapses.indices)
                                     : demand.synapses.indices;
    return weights * settings_.weight_bits + indices * settings_.index_bits;
  }

  Counts most() const override {
    const std::optional<double> synapse_bytes = settings_.synapse_memory;
    return {.neurons = settings_.max_neurons,
            .inputs = settings_.max_inputs.value_or(unlimited),
            .slices = settings_.max_slices.value_or(unlimited),
            .columns = settings_.max_columns.value_or(unlimited),
            .input_axons = settings_.input_axons.value_or(unlimited),
            .output_axons = settings_.output_axons.value_or(unlimited),
            .synapse_bits = synapse_bytes ? std::llround(8 * *synapse_bytes) : unlimited};
  }

  bool has_bounded_queues() const override { return settings_.bounded_queue().has_value(); }

  Capabilities capabilities() const override { return {.rounds = false}; }

  std::string refusal(const Network& network, PopulationId layer) const override {
    const auto convolves_stimulus = [&](const Projection& input) {
      return network[input.source].is_stimulus() && input.connectivity->name() == "convolution";
    };
    const std::vector<Projection>& inputs = network.inputs_of(layer);
    const bool is_input_layer = !inputs.empty() && std::ranges::all_of(inputs, convolves_stimulus);
    if (settings_.input_layer == (is_input_layer ? InputLayer::never : InputLayer::only)) {
      return is_input_layer ? "takes no convolution of the host's input"
                            : "takes only convolutions of the host's input";
    }
    return CoreKind::refusal(network, layer);
  }

  Estimate estimate(const Population& /*layer*/, const SliceWork& work,
                    double /*clock_hz*/) const override {
    const double by_channel = settings_.group_factor(std::llround(work.channels));
    const double by_run = settings_.group_factor(std::llround(work.run_length));
    const double synapses = work.synapses();
    const double other_share = 1 - work.convolution_share - work.dense_share;
    Estimate total;
    for (const auto& [price, count, group_factor] :
         {std::tuple{&settings_.neuron, work.evaluations * work.neurons, by_channel},
          {&settings_.update, work.updates, 1},
          {&settings_.spike, work.spikes, 1},
          {&settings_.send, work.sent(), 1},
          {&settings_.receive, work.received(), 1},
          {&settings_.event, work.events, 1},
          {&settings_.kernel, work.evaluations * work.kernels, by_channel},
          {&settings_.discarded_synapse, work.discarded, by_run},
          {&settings_.synapse_price(Encoding::convolution), synapses * work.convolution_share,
           by_run},
          {&settings_.synapse_price(Encoding::dense), synapses * work.dense_share, by_run},
          {&settings_.synapse_price(Encoding::sparse), synapses * other_share, by_run}}) {
      total.seconds += count * group_factor * price->time.value;
      total.joules += count * price->energy.value;
    }
    for (const ExpectedLearning& learning : work.learning) {
      const auto price = settings_.learning_price(*learning.routine, learning.access);
      total.seconds += learning.items * price.seconds;
      total.joules += learning.items * price.energy_times * price.energy.value;
    }
    return total;
  }

  bool overlaps_input() const override { return settings_.overlap; }
  double barrier_s(std::int64_t routers) const override { return settings_.barrier_s(routers); }

  double leakage_w() const override { return settings_.leakage.value; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return settings_.area.value;
  }

  bool only_prices(Dimension /*dimension*/) const override { return true; }

  void charge_leakage(Ledger& ledger, TileId core) const override {
    ledger.charge_leakage({.core = core}, "core", settings_.leakage);
  }

  WordSizes word_sizes() const override { return {settings_.weight_bits, settings_.state_bits}; }

  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return make_core(settings_, context);
  }

 private:
  Settings settings_;
};

const Registration<CoreKind, Kind> registration(
    "table", "A core from a data sheet: capacity, and energy and time per operation");

}  // namespace

}  // namespace spikeloom::table
