// What work costs on a SENECA core. The controller and the datapath take turns.
// docs/seneca.md has the same rules as a table.

#include "cores/seneca/core.hpp"

#include <algorithm>

namespace spikeloom::seneca {
namespace {

constexpr std::uint64_t controller_word_bits = 32;

SharedShares shared_shares(const Settings& settings, const std::vector<SliceDemand>& demands) {
  std::int64_t weights = 0;
  std::int64_t states = 0;
  for (const SliceDemand& demand : demands) {
    weights += settings.bits_of_weights(demand);
    states += settings.bits_of_states(demand);
  }
  std::int64_t excess = (settings.weights_in == Store::shared ? 0 : weights) +
                        (settings.states_in == Store::shared ? 0 : states) - settings.memory_bits();
  const auto share_of = [&excess](std::int64_t bits, Store store) {
    const std::int64_t spilt =
        store == Store::spill ? std::clamp<std::int64_t>(excess, 0, bits) : 0;
    excess -= spilt;
    return store == Store::shared ? 1.0 : ratio(spilt, bits);
  };
  return {share_of(weights, settings.weights_in), share_of(states, settings.states_in)};
}

/// The fullest pass stands for all.
SharedShares shared_shares(const Settings& settings, const TileContext& context) {
  SharedShares most;
  for (const auto& [pass, demands] : context.run.contents.demands_by_pass(context.id)) {
    const SharedShares own = shared_shares(settings, demands);
    most = {std::max(most.weights, own.weights), std::max(most.states, own.states)};
  }
  return most;
}

/// A `Core` whose costs no subclass changes.
class PlainCore final : public Core {
 public:
  PlainCore(const Settings& settings, const TileContext& context)
      : Core(context.module_name().c_str(), settings, context, settings.instructions) {}

 private:
  bool has_linear_input_costs() const override { return !features().uses_shared_memory; }
  bool allows_threads() const override { return true; }
};

}  // namespace

Core::Core(const sc_core::sc_module_name& name, const Settings& settings,
           const TileContext& context, InstructionCounts counts)
    : Core(name, settings, context, counts, shared_shares(settings, context)) {}

Core::Core(const sc_core::sc_module_name& name, const Settings& settings,
           const TileContext& context, InstructionCounts counts, SharedShares shared)
    : SteppedCore(name, context,
                  {shared.weights + shared.states > 0,
                   settings.controller == Controller::table
                       ? static_cast<std::size_t>(settings.spike_registers)
                       : 1}),
      settings_(settings),
      counts_(counts),
      shared_(shared),
      flit_bits_(context.run.noc.packet.flit_bits),
      memory_(run().ledger, settings.memory_width_bits(), settings.energy.memory_read_bit,
              settings.energy.memory_write_bit, settings.memory_word_cycles),
      weight_load_(price({{Opcode::load, 1}}, {settings.weight_bits, shared.weights})),
      index_load_(price({{Opcode::load, 1}}, {lane_bits, shared.weights})),
      instruction_(
          run().ledger.list({"controller", "instruction", settings.energy.controller_instruction})),
      input_fifo_bit_(run().ledger.list({"fifos", "input bit", settings.energy.fifo_bit})),
      output_fifo_bit_(run().ledger.list({"fifos", "output bit", settings.energy.fifo_bit})),
      vector_inspected_(run().ledger.list(
          {"event_generator", "vector inspected", settings.energy.generator_scan})),
      spike_made_(
          run().ledger.list({"event_generator", "spike made", settings.energy.generator_event})) {
  const PricedLoop::Data states{settings.state_bits(), shared.states};
  for (const SliceId slice : run().wiring[id()].slices) {
    const Population& population = run().layers[slice]->population;
    const NeuronWork& work = population.model->traits().work;
    programs_.push_back({price(work.group, states), price(work.spike, states),
                         price(work.graded_spike, states),
                         price(evaluation_of(population), states)});
  }
}

PricedLoop Core::price(const OperationCounts& program, PricedLoop::Data data) const {
  return {program, data, settings_, memory_, run().ledger};
}

WorkCost Core::charge_receiving(Meter& meter, TrafficSize traffic) {
  return read_fifo(meter, traffic) + control(meter, traffic.packets * counts_.receive);
}

WorkCost Core::charge_sending(Meter& meter, TrafficSize traffic) {
  return write_fifo(meter, traffic) + control(meter, traffic.packets * counts_.send);
}

WorkCost Core::charge_integrating(Meter& meter, const Integration& job) {
  Programs& programs = programs_[job.resident];
  const std::uint64_t vectors_per_run = divide_up(job.run_length, settings_.npes);
  const Loop spikes{job.work.runs * vectors_per_run, job.work.synapses};
  WorkCost cost = control(meter, job.groups.events * counts_.event + job.groups.runs * counts_.run);
  cost += programs.group.run(meter, {job.groups.runs * vectors_per_run, job.groups.synapses});
  cost += (job.graded ? programs.graded_spike : programs.spike).run(meter, spikes);
  if (job.indexed) {
    cost += index_load_.run(meter, spikes);
  }
  // Narrow weights are packed, so one load brings several of a run.
  const std::int64_t words = divide_up(job.run_length * settings_.weight_bits, lane_bits);
  const Loop loads{job.work.runs * divide_up(words, settings_.npes), job.work.runs * words};
  return cost + weight_load_.run(meter, loads, job.work.synapses);
}

WorkCost Core::charge_evaluating(Meter& meter, const NeuronUpdates& job) {
  // The neurons with input are found from one flag each, a word at a time.
  memory_.read(meter, job.searched);
  const std::uint64_t words = divide_up(job.searched, controller_word_bits);
  WorkCost setup = control(meter, job.evaluations * counts_.evaluate + words * counts_.search);
  setup.cycles += counts_.search == 0 ? words : 0;
  const Loop loop{divide_up<std::uint64_t>(job.updates, settings_.npes), job.updates};
  meter.count(vector_inspected_, loop.vectors);
  meter.count(spike_made_, job.spikes);
  return setup + programs_[job.resident].evaluation.run(meter, loop) + WorkCost{job.spikes};
}

Core::LearningLoops& Core::loops_of(const LearningRoutine& routine) {
  if (const auto priced = learning_.find(&routine); priced != learning_.end()) {
    return priced->second;
  }
  const LearningLoops loops{
      price(routine.operations, {settings_.state_bits(), shared_.states}),
      price(weight_accesses_of(routine), {settings_.weight_bits, shared_.weights})};
  return learning_.emplace(&routine, loops).first->second;
}

WorkCost Core::charge_learning(Meter& meter, std::size_t /*local_slice*/,
                               const LearningWork& work) {
  LearningLoops& loops = loops_of(*work.routine);
  const Loop loop{work.issues(lanes_for(work.access, settings_)), work.items};
  WorkCost cost = control(meter, work.runs * counts_.event);
  if (work.access == LearningAccess::indexed) {
    cost += control(meter, work.items * counts_.run) + index_load_.run(meter, loop);
  }
  return cost + loops.on_traces.run(meter, loop) + loops.on_weights.run(meter, loop);
}

WorkCost Core::charge_reading(Meter& meter, std::uint64_t bits) {
  memory_.read(meter, bits);
  return {memory_.access_cycles(bits)};
}

WorkCost Core::control(Meter& meter, std::uint64_t instructions) const {
  meter.count(instruction_, instructions);
  return {instructions};
}

/// Every flit is written to the FIFO and read from it. The core does one of the two.
WorkCost Core::pass_fifo(Meter& meter, ChargeId fifo_bit, TrafficSize traffic) const {
  meter.count(fifo_bit, 2 * traffic.flits * flit_bits_);
  return {traffic.flits};
}

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context) {
  return std::make_unique<PlainCore>(settings, context);
}

}  // namespace spikeloom::seneca
