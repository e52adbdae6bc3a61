// What the mapper and the chip know of a core from a data sheet.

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
          {"a limit on a core's memory", !settings_.memory},
          {"how a core's costs follow its capacity", !settings_.prices_capacity}}) {
      if (is_left_out) {
        left_out.emplace_back(phrase);
      }
    }
    return left_out;
  }

  std::int64_t memory_bits() const override {
    return settings_.memory ? static_cast<std::int64_t>(8 * *settings_.memory) : unlimited;
  }

  std::int64_t bits_for(const SliceDemand& demand) const override {
    const std::int64_t bits = (demand.states + demand.parameters) * settings_.state_bits +
                              demand.synapses.weights * settings_.weight_bits +
                              demand.synapses.indices * settings_.index_bits;
    return settings_.memory ? bits : 0;
  }

  Counts most() const override {
    return {.neurons = settings_.max_neurons, .inputs = settings_.max_inputs.value_or(unlimited)};
  }

  Capabilities capabilities() const override { return {.rounds = false}; }

  Estimate estimate(const Population& /*layer*/, const SliceWork& work,
                    double /*clock_hz*/) const override {
    Estimate total;
    for (const auto& [price, count] :
         {std::pair{&settings_.neuron, work.evaluations * work.neurons},
          {&settings_.update, work.updates},
          {&settings_.spike, work.spikes},
          {&settings_.send, work.spikes},
          {&settings_.receive, work.events},
          {&settings_.dense_synapse, work.runs * work.run_length}}) {
      total.seconds += count * price->time.value;
      total.joules += count * price->energy.value;
    }
    return total;
  }

  double leakage_w() const override { return settings_.leakage.value; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return settings_.area.value;
  }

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
