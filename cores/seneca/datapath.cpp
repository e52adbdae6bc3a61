#include "cores/seneca/datapath.hpp"

#include <algorithm>
#include <cmath>

namespace spikeloom::seneca {
namespace {

constexpr std::uint64_t parts_per_whole = 1 << 16;

}  // namespace

InstructionPrice price_of(Opcode opcode, const Settings& settings) {
  const Energies& energy = settings.energy;
  // An access that overlaps arithmetic hides one cycle, and not the wait for a slow memory.
  const Cycles words = divide_up(settings.npes * lane_bits, settings.memory_width_bits());
  const Cycles word_cycles = settings.memory_word_cycles;
  const Cycles access = words * std::max(settings.cycles.memory * word_cycles, word_cycles - 1);
  switch (opcode) {
    case Opcode::load:
      return {energy.loop_memory, energy.npe_load, access};
    case Opcode::store:
      return {energy.loop_memory, energy.npe_store, access};
    case Opcode::capture:
      return {energy.loop_capture, energy.npe_capture};
    case Opcode::divide:
      return {energy.loop_compute, energy.npe_divide, static_cast<Cycles>(settings.cycles.divide)};
    case Opcode::exponential:
      return {energy.loop_compute, energy.npe_exponential,
              static_cast<Cycles>(settings.cycles.exponential)};
    case Opcode::round:
      return {energy.loop_compute, energy.npe_round};
    case Opcode::shift_left:
    case Opcode::shift_right:
      return {energy.loop_compute, energy.npe_shift};
    case Opcode::greater:
    case Opcode::maximum:
    case Opcode::minimum:
      return {energy.loop_compute, energy.npe_compare};
    case Opcode::add:
    case Opcode::subtract:
    case Opcode::multiply:
      return {energy.loop_compute, energy.npe_arithmetic};
    default:
      return {energy.loop_compute, energy.npe_logic};
  }
}

OperationCounts evaluation_of(const Population& population) {
  const NeuronTraits& traits = population.model->traits();
  OperationCounts program = traits.work.evaluation;
  for (const NeuronParameter& parameter : traits.parameters) {
    const bool differs = !population.parameters.at(parameter.name).is_shared();
    program[Opcode::load] += parameter.is_read && differs ? 1 : 0;
  }
  program[Opcode::capture] = 1;
  return program;
}

OperationCounts weight_accesses_of(const LearningRoutine& routine) {
  return {{Opcode::load, routine.weight_loads}, {Opcode::store, routine.weight_stores}};
}

PricedLoop::PricedLoop(const OperationCounts& program, Data data, const Settings& settings,
                       const LocalMemory& memory, Ledger& ledger)
    : memory_(&memory),
      shared_parts_(static_cast<std::uint64_t>(std::ceil(data.shared_share * parts_per_whole))),
      reads_{static_cast<std::uint64_t>(program[Opcode::load] * data.bits)},
      writes_{static_cast<std::uint64_t>(program[Opcode::store] * data.bits)} {
  // Data that is wider than a lane takes each instruction twice.
  const std::int64_t passes = divide_up(data.bits, lane_bits);
  for (const OpcodeInfo& info : opcodes) {
    if (const std::uint64_t count = program[info.opcode] * passes; count > 0) {
      const InstructionPrice price = price_of(info.opcode, settings);
      const std::string name(info.mnemonic);
      lines_.push_back({ledger.list({"loop_buffer", name, price.issue}),
                        ledger.list({"npes", name, price.lane}), count});
      cycles_per_vector_ += count * price.cycles;
    }
  }
}

std::uint64_t PricedLoop::take_shared(Stream& stream, std::uint64_t bits) const {
  const std::uint64_t parts = bits * shared_parts_ + stream.carried;
  stream.carried = parts % parts_per_whole;
  return parts / parts_per_whole;
}

WorkCost PricedLoop::run(Meter& meter, Loop loop, std::uint64_t values) {
  for (const Line& line : lines_) {
    meter.count(line.issue, line.count * loop.vectors);
    meter.count(line.lane, line.count * loop.lanes);
  }
  const std::uint64_t read = values * reads_.bits_per_value;
  const std::uint64_t written = values * writes_.bits_per_value;
  const std::uint64_t read_shared = take_shared(reads_, read);
  const std::uint64_t written_shared = take_shared(writes_, written);
  memory_->read(meter, read - read_shared);
  memory_->write(meter, written - written_shared);
  return {loop.vectors * cycles_per_vector_, read_shared + written_shared};
}

}  // namespace spikeloom::seneca
