// What work costs on a crossbar core: energy for each event, and one delay for each step.

#include "cores/crossbar/core.hpp"

#include <algorithm>
#include "cores/stepped/stepped_core.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom::crossbar {
namespace {

/// A cost that is worked out from others has a source only if all of them have.
Cost derived(double value, std::initializer_list<const Cost*> from) {
  const bool is_assumed = std::ranges::any_of(from, &Cost::assumed);
  return {value,
          is_assumed ? "assumed in part" : "from the array's size and " + (*from.begin())->source};
}

/// The array as one slice uses it.
class ArrayCosts {
 public:
  ArrayCosts(const Settings& settings, const Geometry& array, PopulationId id, RunContext& run)
      : step_time_(to_ticks(array.delay_s * run.ticks_per_second)),
        write_time_(to_ticks(settings.write.time.value * run.ticks_per_second)),
        devices_per_synapse_(array.devices_per_synapse),
        passes_(settings.converters.passes(array.feed)),
        row_length_(settings.reads == ReadExtent::rows && array.feed != Feed::partial_sums
                        ? static_cast<std::uint64_t>(array.neurons)
                        : 0) {
    const Population& layer = run.network[id];
    const Wire& wire = settings.wire;
    const Device& synapse = settings.synapse;
    Ledger& ledger = run.ledger;
    synapse_ = ledger.list({"synapses", "device read", synapse.energy});
    inner_wire_ = ledger.list(
        {"wires_in_cores", layer.name,
         derived(array.inner_wire_j, {&wire.capacitance, &synapse.area, &synapse.voltage})});
    outer_wire_ = ledger.list(
        {"wires_between_cores", layer.name,
         derived(array.outer_wire_j, {&wire.capacitance, &synapse.area, &settings.neuron.area,
                                      &settings.neuron.voltage})});
    spike_ = ledger.list(layer.partial_sum_of
                             ? Charge{"partial_sums", "sum digitised", settings.partial_sum_energy}
                             : Charge{"neurons", "spike", settings.neuron.energy});
    input_ = ledger.list({"peripherals", "line driven", settings.peripherals.input_energy});
    update_ = ledger.list({"peripherals", "column sensed", settings.peripherals.update_energy});
    if (has_learning_input(run.network, id)) {
      write_ = ledger.list({"synapses", "device written", settings.write.energy});
      trace_ = ledger.list({"peripherals", "trace raised", settings.write.trace_energy});
    }
    const Converters& converters = settings.converters;
    if (converters.converts_input(array.feed)) {
      input_converted_ = ledger.list({"converters", "input converted", converters.input.energy});
    }
    if (converters.converts_output(array.feed)) {
      sum_converted_ = ledger.list({"converters", "sum converted", converters.output.energy});
    }
  }

  /// All synapses conduct at once, so their time is part of the step's.
  void integrate(Meter& meter, const Integration& job) const {
    const std::uint64_t synapses =
        row_length_ > 0 ? job.work.events * row_length_ : job.work.synapses;
    const std::uint64_t reads = passes_ * synapses * devices_per_synapse_;
    meter.count(input_, passes_ * job.work.events);
    meter.count(synapse_, reads);
    meter.count(inner_wire_, reads);
    if (input_converted_) {
      meter.count(*input_converted_, passes_ * job.work.events);
    }
  }

  WorkCost evaluate(Meter& meter, const NeuronUpdates& job) const {
    meter.count(update_, job.updates);
    if (sum_converted_) {
      meter.count(*sum_converted_, passes_ * job.updates);
    }
    meter.count(spike_, job.spikes);
    meter.count(outer_wire_, job.spikes);
    return {job.evaluations * step_time_};
  }

  /// A row or a column is read at once, and then those of its synapses that change are written.
  WorkCost learn(Meter& meter, const LearningWork& work) const {
    const LearningRoutine& routine = *work.routine;
    const std::uint64_t reads = work.items * routine.weight_loads * devices_per_synapse_;
    meter.count(synapse_, reads);
    meter.count(inner_wire_, reads + work.writes);
    meter.count(write_, work.writes);
    meter.count(trace_, work.items * routine.trace_stores);
    return {work.runs * routine.weight_loads * step_time_ + work.runs_written * write_time_};
  }

 private:
  Ticks step_time_;
  Ticks write_time_;
  std::uint64_t devices_per_synapse_;
  std::uint64_t passes_;
  std::uint64_t row_length_;  ///< 0 unless whole rows are read.
  ChargeId synapse_;
  ChargeId inner_wire_;
  ChargeId outer_wire_;
  ChargeId spike_;
  ChargeId input_;
  ChargeId update_;
  // These two are listed only for a layer that learns.
  ChargeId write_;
  ChargeId trace_;
  std::optional<ChargeId> input_converted_;
  std::optional<ChargeId> sum_converted_;
};

class Core : public SteppedCore {
 public:
  /// The array has no clock, so this tile counts single ticks. `context.clock` drives its flits.
  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context)
      : SteppedCore(name, {context.run, context.id, Clock{}}, {}),
        flit_time_(run().noc.kind == Interconnect::wires ? 0 : context.clock.period) {
    for (const Placement* slice : run().contents.on_core[id()]) {
      arrays_.emplace_back(settings, geometry_of_slice(settings, run().contents, *slice),
                           slice->population, run());
    }
  }

 private:
  bool allows_threads() const override { return true; }

  WorkCost charge_receiving(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits * flit_time_};
  }
  WorkCost charge_sending(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits * flit_time_};
  }

  WorkCost charge_integrating(Meter& meter, const Integration& job) override {
    arrays_[job.resident].integrate(meter, job);
    return {};
  }
  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    return arrays_[job.resident].evaluate(meter, job);
  }
  WorkCost charge_learning(Meter& meter, std::size_t local_slice,
                           const LearningWork& work) override {
    return arrays_[local_slice].learn(meter, work);
  }

  Ticks flit_time_;
  std::vector<ArrayCosts> arrays_;  ///< One for each pass in which it has a slice.
};

}  // namespace

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context) {
  return std::make_unique<Core>(context.module_name().c_str(), settings, context);
}

}  // namespace spikeloom::crossbar
