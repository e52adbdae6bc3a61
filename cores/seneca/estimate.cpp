// The rules of core.cpp, for expected amounts of work in place of counted ones.

#include "cores/seneca/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "cores/seneca/datapath.hpp"

namespace spikeloom::seneca {
namespace {

/// The cycles and the energy of some work, added up.
class Bill {
 public:
  explicit Bill(const Settings& settings) : settings_(settings) {}

  void add_integrating(const NeuronWork& programs, const SliceWork& work) {
    const double group = std::min(work.spikes_together, real(settings_.spike_registers));
    const double vectors = work.runs * vectors_for(work.run_length);
    const double synapses = work.synapses();
    control((work.events * real(counts().event) + work.runs * real(counts().run)) / group);
    loop_over_states(programs.group, vectors / group, synapses / group);
    loop_over_states(work.has_graded_input ? programs.graded_spike : programs.spike, vectors,
                     synapses);
    if (work.is_indexed) {
      load_weights(vectors, synapses, synapses * lane_bits);
    }
    const double words = round_up(work.run_length * ratio(settings_.weight_bits, lane_bits));
    load_weights(work.runs * vectors_for(words), work.runs * words,
                 synapses * real(settings_.weight_bits));
  }

  void add_evaluating(const Population& layer, const SliceWork& work) {
    constexpr double flags_per_word = 32;
    const double searched = layer.model->traits().event_driven ? work.neurons : 0;
    const double words = work.evaluations * round_up(searched / flags_per_word);
    const double vectors = work.evaluations * vectors_for(work.updates / work.evaluations);
    move(Store::local, work.evaluations * searched, 0);
    control(work.evaluations * real(counts().evaluate) + words * real(counts().search));
    loop_over_states(evaluation_of(layer), vectors, work.updates);
    cycles_ += work.spikes + (counts().search == 0 ? words : 0);
    total_.joules += vectors * settings_.energy.generator_scan.value +
                     work.spikes * settings_.energy.generator_event.value;
  }

  void add_learning(const ExpectedLearning& work) {
    const LearningRoutine& routine = *work.routine;
    const double vectors = work.issues(lanes_for(work.access, settings_));
    control(work.runs * real(counts().event));
    if (work.access == LearningAccess::indexed) {
      control(work.items * real(counts().run));
      load_weights(vectors, work.items, work.items * lane_bits);
    }
    loop_over_states(routine.operations, vectors, work.items);
    issue(Opcode::load, routine.weight_loads * vectors, routine.weight_loads * work.items);
    issue(Opcode::store, routine.weight_stores * vectors, routine.weight_stores * work.items);
    const double bits = work.items * real(settings_.weight_bits);
    move(settings_.weights_in, routine.weight_loads * bits, routine.weight_stores * bits);
  }

  void add_packets(const SliceWork& work) {
    const double flits = (work.received() + work.sent()) * work.flits_per_packet + work.markers;
    control((work.received() + work.markers) * real(counts().receive) +
            work.sent() * real(counts().send));
    cycles_ += flits;
    total_.joules += 2 * flits * work.flit_bits * settings_.energy.fifo_bit.value;
  }

  Estimate at(double clock_hz) {
    total_.seconds = cycles_ / clock_hz;
    return total_;
  }

 private:
  static double real(std::int64_t count) { return static_cast<double>(count); }
  /// A mean that is whole but for rounding must not take one more.
  static double round_up(double count) { return std::ceil(count - 1e-6); }
  double vectors_for(double lanes) const { return round_up(lanes / real(settings_.npes)); }
  const InstructionCounts& counts() const { return settings_.instructions; }

  void control(double instructions) {
    cycles_ += instructions;
    total_.joules += instructions * settings_.energy.controller_instruction.value;
  }

  void issue(Opcode opcode, double vectors, double lanes) {
    const InstructionPrice price = price_of(opcode, settings_);
    cycles_ += vectors * static_cast<double>(price.cycles);
    total_.joules += vectors * price.issue.value + lanes * price.lane.value;
  }

  void move(Store store, double bits_read, double bits_written) {
    if (store == Store::shared) {
      total_.shared_bits += bits_read + bits_written;
      return;
    }
    total_.spillable_bits += store == Store::spill ? bits_read + bits_written : 0;
    total_.joules += bits_read * settings_.energy.memory_read_bit.value +
                     bits_written * settings_.energy.memory_write_bit.value;
  }

  void load_weights(double vectors, double lanes, double bits) {
    issue(Opcode::load, vectors, lanes);
    move(settings_.weights_in, bits, 0);
  }

  void loop_over_states(const OperationCounts& program, double vectors, double lanes) {
    const double passes = real(divide_up(settings_.state_bits(), lane_bits));
    for (const OpcodeInfo& info : opcodes) {
      if (const double count = passes * program[info.opcode]; count > 0) {
        issue(info.opcode, count * vectors, count * lanes);
      }
    }
    const double bits = lanes * real(settings_.state_bits());
    move(settings_.states_in, bits * program[Opcode::load], bits * program[Opcode::store]);
  }

  const Settings& settings_;
  double cycles_ = 0;
  Estimate total_;
};

}  // namespace

Estimate estimate_work(const Settings& settings, const Population& layer, const SliceWork& work,
                       double clock_hz) {
  Bill bill(settings);
  if (work.events + work.runs > 0) {
    bill.add_integrating(layer.model->traits().work, work);
  }
  if (work.evaluations > 0) {
    bill.add_evaluating(layer, work);
  }
  for (const ExpectedLearning& learning : work.learning) {
    bill.add_learning(learning);
  }
  bill.add_packets(work);
  return bill.at(clock_hz);
}

}  // namespace spikeloom::seneca
