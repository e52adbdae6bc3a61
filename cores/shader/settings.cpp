#include "cores/shader/settings.hpp"

namespace spikeloom::shader {

void Settings::declare(Schema& schema) {
  schema.integer({"shaders", "8", "In a multiprocessor (Hashmi et al. 2011)"}, shaders, {1, 1024});
  schema.integer({"warp", "32", "Threads that are issued together"}, warp, {1, 1024});
  schema.quantity({"shared_memory", "16 KiB",
                   "A multiprocessor's own; states that do not fit go to global memory"},
                  shared_memory, Dimension::memory, {4, 0x1p40});
  schema.choice({"weights_in", "global", "The chip's memory, or the multiprocessor's"}, weights_in,
                {"global", "shared"});
  schema.integer({"instructions.packet", "2", "To take in or send a packet (assumed)"}, per_packet,
                 {0, 10'000});
  schema.integer({"instructions.event", "4", "To find a spike's targets (assumed)"}, per_event,
                 {0, 10'000});
  schema.integer({"instructions.synapse", "4",
                  "For a warp of synapses: two loads, a multiply-add and a store"},
                 per_synapse, {0, 10'000});
  schema.integer({"instructions.special", "4", "What a DIV or EXP counts as (assumed)"},
                 special_factor, {1, 10'000});
  schema.choice(
      {"detection", "none", "How it tests the shader that has won", condition::lane_tests},
      detection, {"none", "vote", "empty-input"});
  schema.integer(
      {"detection_period", "100", "Evaluations from one test to the next (Hashmi et al. 2011)",
       "chip.core.detection=vote or empty-input"},
      detection_period, {1, 1'000'000'000});
  schema.cost({"energy.issue", "1 nJ at 55 nm and 1 V (assumed)",
               "Fetching and issuing one warp instruction"},
              issue, Dimension::energy);
  schema.cost(
      {"energy.operation", "200 pJ at 55 nm and 1 V (assumed)", "One instruction in one thread"},
      operation, Dimension::energy);
  schema.cost({"energy.shared_access", "100 pJ at 55 nm and 1 V and 16 KiB (assumed)",
               "One word of shared memory"},
              shared_access, Dimension::energy);
  schema.cost({"leakage", "2 W at 55 nm and 1 V and 8 shaders and 16 KiB (assumed)",
               "Of one multiprocessor, with its share of the board's idle power"},
              leakage, Dimension::power, {0, 100});
  schema.cost({"area", "23 mm2 at 55 nm and 8 shaders and 16 KiB (assumed)",
               "Of one multiprocessor, with its share of the die"},
              area, Dimension::area);
  schema.cost({"max_clock", "1.5 GHz at 55 nm and 1 V (assumed)", "Its highest clock"}, max_clock,
              Dimension::frequency, {1, 1e15});
}

Program Settings::program_for(const Population& layer) const {
  return compile(layer.model->traits().work.evaluation);
}

LearningProgram Settings::learning_program(const LearningRoutine& routine,
                                           LearningAccess access) const {
  LearningProgram program{compile(routine.operations),
                          routine.weight_loads + routine.weight_stores};
  program.weight_words += access == LearningAccess::indexed ? 1 : 0;
  program.on_traces.instructions += program.weight_words;
  return program;
}

Program Settings::compile(const OperationCounts& counts) const {
  Program program{.accesses = counts[Opcode::load] + counts[Opcode::store]};
  for (const OpcodeInfo& info : opcodes) {
    const bool is_special = info.opcode == Opcode::divide || info.opcode == Opcode::exponential;
    program.instructions += counts[info.opcode] * (is_special ? special_factor : 1);
  }
  return program;
}

void Settings::scale() {
  scale_bit_energy(shared_access, memory(), word_bits);
  constexpr double shader_share = 0.5;
  constexpr double memory_share = 0.02;
  for (Cost* cost : {&area, &leakage}) {
    const double more_shaders = take_ratio(cost->at.units, static_cast<double>(shaders)) - 1;
    const double more_memory = take_ratio(cost->at.capacity_bytes, shared_memory) - 1;
    cost->scale(1 + shader_share * more_shaders + memory_share * more_memory);
  }
}

}  // namespace spikeloom::shader
