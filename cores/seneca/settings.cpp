#include "cores/seneca/settings.hpp"

#include "base/settings/schema.hpp"

namespace spikeloom::seneca {
namespace {

void declare_instructions(Schema& schema, InstructionCounts& counts) {
  const auto count = [&schema](Setting setting, std::int64_t& target) {
    schema.integer(setting, target, {0, 10'000});
  };
  count({"instructions.receive", "4", "Controller instructions to take in a packet (assumed)"},
        counts.receive);
  count({"instructions.event", "10", "To find a spike's weights and targets (as in SENSIM)"},
        counts.event);
  count({"instructions.run", "1", "To start the loop buffer on a run of targets (assumed)"},
        counts.run);
  count({"instructions.evaluate", "20", "To start evaluating a slice (assumed)"}, counts.evaluate);
  count({"instructions.send", "4", "To send a packet (assumed)"}, counts.send);
}

void declare_energies(Schema& schema, Energies& energies) {
  const auto energy = [&schema](Setting setting, Cost& target) {
    schema.cost(setting, target, Dimension::energy);
  };
  energy({"energy.controller_instruction", "11.6 pJ (Tang et al. 2023)",
          "One RISC-V instruction, with its fetch"},
         energies.controller_instruction);
  energy({"energy.fifo_bit", "0.05 pJ (assumed)", "One bit into or out of a FIFO"},
         energies.fifo_bit);
  energy({"energy.memory_read_bit", "0.18125 pJ (Tang et al. 2023: 2.9 pJ for 16 bits)",
          "One bit read from local memory"},
         energies.memory_read_bit);
  energy({"energy.memory_write_bit", "0.21875 pJ (Tang et al. 2023: 3.5 pJ for 16 bits)",
          "One bit written to local memory"},
         energies.memory_write_bit);
  energy({"energy.npe_arithmetic", "1.3 pJ (Tang et al. 2023)", "ADD, SUB or MUL in one NPE"},
         energies.npe_arithmetic);
  energy({"energy.npe_compare", "1.1 pJ (Tang et al. 2023)", "GTH, MAX or MIN in one NPE"},
         energies.npe_compare);
  energy({"energy.npe_load", "0.6 pJ (Tang et al. 2023)", "MLD in one NPE, without the memory"},
         energies.npe_load);
  energy({"energy.npe_store", "0.2 pJ (Tang et al. 2023)", "MST in one NPE, without the memory"},
         energies.npe_store);
  energy({"energy.npe_capture", "0.4 pJ (Tang et al. 2023)", "EVC in one NPE"},
         energies.npe_capture);
  energy({"energy.loop_compute", "0.9 pJ (Tang et al. 2023)",
          "The loop buffer issues an arithmetic or compare instruction"},
         energies.loop_compute);
  energy({"energy.loop_memory", "1.6 pJ (Tang et al. 2023)", "The loop buffer issues MLD or MST"},
         energies.loop_memory);
  energy({"energy.loop_capture", "0.5 pJ (Tang et al. 2023)", "The loop buffer issues EVC"},
         energies.loop_capture);
  energy({"energy.generator_scan", "0.6 pJ (Tang et al. 2023)",
          "The event generator inspects one vector"},
         energies.generator_scan);
  energy(
      {"energy.generator_event", "1.1 pJ (Tang et al. 2023)", "The event generator makes a spike"},
      energies.generator_event);
}

void declare_static_costs(Schema& schema, Scaling& leakage, Scaling& area) {
  schema.cost({"leakage.base", "10 uW (assumed)", "Leakage of the controller, FIFOs and router"},
              leakage.base, Dimension::power);
  schema.cost({"leakage.per_npe", "1 uW (assumed)", "Leakage of each NPE"}, leakage.per_npe,
              Dimension::power);
  schema.cost({"leakage.per_kib", "0.1 uW (assumed)", "Leakage of each KiB of local memory"},
              leakage.per_kib, Dimension::power);
  schema.cost({"area.base", "0.07 mm2 (assumed share of the 0.47 mm2 of Tang et al. 2023)",
               "Area of the controller, FIFOs and router"},
              area.base, Dimension::area);
  schema.cost({"area.per_npe", "0.01 mm2 (assumed share)", "Area of each NPE"}, area.per_npe,
              Dimension::area);
  schema.cost({"area.per_kib", "1250 um2 (assumed share)", "Area of each KiB of local memory"},
              area.per_kib, Dimension::area);
}

}  // namespace

void Settings::declare(Schema& schema) {
  schema.integer({"npes", "8", "Neuron processing elements: the lanes of the SIMD unit"}, npes,
                 {1, 4096});
  schema.quantity({"data_memory", "256 KiB", "Local memory for states and weights"}, data_memory,
                  Dimension::memory, {1, 0x1p32});
  schema.integer(
      {"memory_width", "", "Bits that local memory moves in a cycle; 16 an NPE if unset"},
      memory_width, {1, 1 << 20});
  schema.integer({"weight_bits", "16", "Stored size of a weight; sets costs, and rounds nothing"},
                 weight.bits, {1, 32});
  schema.integer({"state_bits", "16", "Stored size of a state; sets costs, and rounds nothing"},
                 state.bits, {1, 32});
  schema.choice({"weights_in", "local", "The memory that holds weights"}, weight.store,
                {"local", "shared"});
  schema.choice({"states_in", "local", "The memory that holds states"}, state.store,
                {"local", "shared"});
  declare_instructions(schema, instructions);
  declare_energies(schema, energy);
  declare_static_costs(schema, leakage, area);
}

}  // namespace spikeloom::seneca
