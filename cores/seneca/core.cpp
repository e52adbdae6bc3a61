// What work costs on a SENECA core. The controller and the datapath take turns, and each runs one
// instruction a cycle. docs/seneca.md has the same rules as a table.

#include "cores/seneca/core.hpp"

#include "cores/seneca/datapath.hpp"
#include "cores/stepped_core.hpp"

namespace spikeloom::seneca {
namespace {

constexpr std::uint64_t controller_word_bits = 32;
constexpr std::int64_t lane_bits = 16;

class Core : public SteppedCore {
 public:
  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context)
      : SteppedCore(name, context, settings.uses_shared_memory()),
        settings_(settings),
        flit_bits_(context.run.noc.packet.flit_bits),
        memory_(run().ledger, settings.memory_width.value_or(lane_bits * settings.npes),
                settings.energy.memory_read_bit, settings.energy.memory_write_bit),
        datapath_(settings, memory_, run().ledger),
        instruction_(run().ledger.list(
            {"controller", "instruction", settings.energy.controller_instruction})),
        input_fifo_bit_(run().ledger.list({"fifos", "input bit", settings.energy.fifo_bit})),
        output_fifo_bit_(run().ledger.list({"fifos", "output bit", settings.energy.fifo_bit})) {}

 private:
  Effort charge_receiving(Meter& meter, TrafficSize traffic) override {
    return pass_fifo(meter, input_fifo_bit_, traffic) +
           control(meter, traffic.packets * settings_.instructions.receive);
  }

  Effort charge_sending(Meter& meter, TrafficSize traffic) override {
    return pass_fifo(meter, output_fifo_bit_, traffic) +
           control(meter, traffic.packets * settings_.instructions.send);
  }

  /// For each target: load the weight and the sum, add them, and store the sum.
  Effort charge_integrating(Meter& meter, const Integration& integration) override {
    const IntegrationWork& work = integration.work;
    const Loop loop{work.runs * divide_up(integration.run_length, settings_.npes), work.synapses};
    Effort effort = control(
        meter, work.events * settings_.instructions.event + work.runs * settings_.instructions.run);
    if (integration.indexed) {
      effort += datapath_.load(meter, loop, settings_.index());
    }
    effort += datapath_.load(meter, loop, settings_.weight);
    effort += datapath_.load(meter, loop, settings_.state);
    effort += datapath_.calculate(meter, loop * (integration.graded ? 2 : 1));
    return effort + datapath_.store(meter, loop, settings_.state);
  }

  Effort charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    const NeuronTraits& traits = job.population.model->traits();
    Effort effort = control(meter, settings_.instructions.evaluate);
    if (traits.event_driven) {
      // The controller finds the neurons with input from one flag each, a word at a time.
      memory_.read(meter, job.slice_size);
      effort += control(meter, divide_up(job.slice_size, controller_word_bits));
    }
    std::uint64_t loads = traits.evaluation.loads;
    for (const auto& [name, values] : job.population.parameters) {
      loads += values.is_shared() ? 0 : 1;
    }
    const Loop loop{divide_up<std::uint64_t>(job.updates, settings_.npes), job.updates};
    effort += datapath_.load(meter, loop * loads, settings_.state);
    effort += datapath_.calculate(meter, loop * traits.evaluation.arithmetic);
    effort += datapath_.compare(meter, loop * traits.evaluation.compares);
    effort += datapath_.store(meter, loop * traits.evaluation.stores, settings_.state);
    return effort + datapath_.capture(meter, loop, job.spikes);
  }

  Effort control(Meter& meter, std::uint64_t instructions) const {
    meter.count(instruction_, instructions);
    return {instructions};
  }

  /// Every flit is written to the FIFO and read from it. The core does one of the two.
  Effort pass_fifo(Meter& meter, ChargeId fifo_bit, TrafficSize traffic) const {
    meter.count(fifo_bit, 2 * traffic.flits * flit_bits_);
    return {traffic.flits};
  }

  const Settings& settings_;
  std::uint64_t flit_bits_;
  LocalMemory memory_;
  Datapath datapath_;
  ChargeId instruction_;
  ChargeId input_fifo_bit_;
  ChargeId output_fifo_bit_;
};

}  // namespace

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context) {
  return std::make_unique<Core>(context.module_name().c_str(), settings, context);
}

}  // namespace spikeloom::seneca
