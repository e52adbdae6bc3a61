#include "cores/seneca/estimate.hpp"

#include <cmath>

namespace spikeloom::seneca {
namespace {

struct Mix {
  double accesses = 0;
  double others = 0;
};

Mix mix_of(const OperationCounts& program) {
  Mix mix;
  for (const OpcodeInfo& info : opcodes) {
    const bool is_access = info.opcode == Opcode::load || info.opcode == Opcode::store;
    (is_access ? mix.accesses : mix.others) += program[info.opcode];
  }
  return mix;
}

}  // namespace

Estimate estimate_work(const Settings& settings, const Population& layer, const SliceWork& work,
                       double clock_hz) {
  const double flag_words = work.neurons / 32;
  const auto real = [](std::int64_t count) { return static_cast<double>(count); };
  const InstructionCounts& counts = settings.instructions;
  const Energies& energy = settings.energy;
  const double instructions =
      work.events * real(counts.receive + counts.event) + work.runs * real(counts.run) +
      work.evaluations * (real(counts.evaluate) + real(counts.search) * flag_words) +
      work.spikes * real(counts.send) + work.markers * real(counts.receive);
  double cycles = instructions + work.events + work.markers + 2 * work.spikes +
                  (counts.search == 0 ? work.evaluations * flag_words : 0);
  double joules = instructions * energy.controller_instruction.value;

  const auto add_loop = [&](Mix mix, double vectors, double lanes) {
    cycles += vectors * (mix.accesses * real(settings.cycles.memory * settings.memory_word_cycles) +
                         mix.others);
    joules += vectors *
              (mix.accesses * energy.loop_memory.value + mix.others * energy.loop_compute.value);
    joules +=
        lanes * (mix.accesses * (energy.npe_load.value + lane_bits * energy.memory_read_bit.value) +
                 mix.others * energy.npe_arithmetic.value);
  };
  const NeuronWork& programs = layer.model->traits().work;
  const Mix integration{mix_of(programs.group).accesses + ratio(settings.weight_bits, lane_bits),
                        mix_of(layer.graded ? programs.graded_spike : programs.spike).others};
  add_loop(integration, work.runs * std::ceil(work.run_length / real(settings.npes) - 1e-6),
           work.runs * work.run_length);
  add_loop(mix_of(programs.evaluation), work.evaluations + work.updates / real(settings.npes),
           work.updates);
  return {cycles / clock_hz, joules};
}

}  // namespace spikeloom::seneca
