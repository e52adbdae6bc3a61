#include "cores/seneca/settings.hpp"

#include "base/settings/schema.hpp"

namespace spikeloom::seneca {
namespace {

constexpr const char* with_firmware = "chip.core.controller=firmware";
constexpr const char* with_table = "chip.core.controller=table";

void declare_instructions(Schema& schema, InstructionCounts& counts) {
  const auto count = [&schema](Setting setting, std::int64_t& target) {
    schema.integer(setting, target, {0, 10'000});
  };
  // The defaults are what firmware/events.c takes, and a test keeps them so.
  count({"instructions.receive", "15", "Controller instructions to take in a packet"},
        counts.receive);
  count({"instructions.event", "28", "To find the targets of a spike or group", with_table},
        counts.event);
  count({"instructions.run", "0", "To start the loop buffer on a run of targets", with_table},
        counts.run);
  count({"instructions.evaluate", "6", "To start evaluating a slice", with_table}, counts.evaluate);
  count({"instructions.search", "0", "To look at 32 neurons' flags, which takes at least a cycle",
         with_table},
        counts.search);
  count({"instructions.send", "5", "To send a packet"}, counts.send);
}

void declare_controller(Schema& schema, Controller& controller, FirmwareSettings& firmware) {
  schema.choice({"controller", "table", "Count its instructions from a table, or run firmware"},
                controller, {"table", "firmware"});
  schema.file({"firmware", "", "An ELF file for RV32IMC; the shipped one if unset", with_firmware},
              firmware.file);
  schema.quantity(
      {"controller_memory", "1 MiB", "For the firmware's code, data and stack", with_firmware},
      firmware.memory, Dimension::memory, {1024, 0x1p28});
  schema.integer({"watchdog_instructions", "100000000",
                  "The run stops if firmware takes more for its start-up or for one FIFO entry",
                  with_firmware},
                 firmware.watchdog, {1, std::int64_t{1} << 50});
}

void declare_cycles(Schema& schema, InstructionCycles& cycles) {
  schema.integer(
      {"cycles.memory", "1", "Cycles for MLD or MST; 0 if they overlap arithmetic (assumed)"},
      cycles.memory, {0, 1000});
  schema.integer({"cycles.divide", "4", "Cycles for DIV (assumed)"}, cycles.divide, {1, 1000});
  schema.integer({"cycles.exponential", "8", "Cycles for EXP (assumed)"}, cycles.exponential,
                 {1, 1000});
}

void declare_energies(Schema& schema, Energies& energies) {
  const auto energy = [&schema](Setting setting, Cost& target) {
    schema.cost(setting, target, Dimension::energy);
  };
  energy({"energy.controller_instruction", "11.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "One RISC-V instruction, with its fetch"},
         energies.controller_instruction);
  energy({"energy.fifo_bit", "0.05 pJ at 22 nm and 0.8 V and 512 B (assumed)",
          "One bit into or out of a FIFO"},
         energies.fifo_bit);
  energy({"energy.memory_read_bit",
          "0.18125 pJ at 22 nm and 0.8 V and 256 KiB and 128 bits (Tang et al. 2023: 2.9 pJ for 16 "
          "bits)",
          "One bit read from local memory"},
         energies.memory_read_bit);
  energy({"energy.memory_write_bit",
          "0.21875 pJ at 22 nm and 0.8 V and 256 KiB and 128 bits (Tang et al. 2023: 3.5 pJ for 16 "
          "bits)",
          "One bit written to local memory"},
         energies.memory_write_bit);
  energy({"energy.loop_compute", "0.9 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "The loop buffer issues any instruction but MLD, MST and EVC"},
         energies.loop_compute);
  energy({"energy.loop_memory", "1.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "The loop buffer issues MLD or MST"},
         energies.loop_memory);
  energy({"energy.loop_capture", "0.5 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "The loop buffer issues EVC"},
         energies.loop_capture);
  energy({"energy.generator_scan", "0.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "The event generator inspects one vector"},
         energies.generator_scan);
  energy({"energy.generator_event", "1.1 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "The event generator makes a spike"},
         energies.generator_event);
}

void declare_npe_energies(Schema& schema, Energies& energies) {
  const auto energy = [&schema](Setting setting, Cost& target) {
    schema.cost(setting, target, Dimension::energy);
  };
  energy({"energy.npe_arithmetic", "1.3 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "ADD, SUB or MUL in one NPE"},
         energies.npe_arithmetic);
  energy({"energy.npe_divide", "5.2 pJ at 22 nm and 0.8 V (assumed: four multiplications)",
          "DIV in one NPE"},
         energies.npe_divide);
  energy({"energy.npe_exponential", "10.4 pJ at 22 nm and 0.8 V (assumed: eight multiplications)",
          "EXP in one NPE"},
         energies.npe_exponential);
  energy({"energy.npe_compare", "1.1 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "GTH, MAX or MIN in one NPE"},
         energies.npe_compare);
  energy({"energy.npe_logic", "1.0 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "EQL, ABS, AND, ORR or I2F in one NPE"},
         energies.npe_logic);
  energy(
      {"energy.npe_shift", "1.1 pJ at 22 nm and 0.8 V (Tang et al. 2023)", "SHL or SHR in one NPE"},
      energies.npe_shift);
  energy({"energy.npe_round", "1.3 pJ at 22 nm and 0.8 V (Tang et al. 2023)", "RND in one NPE"},
         energies.npe_round);
  energy({"energy.npe_load", "0.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "MLD in one NPE, without the memory"},
         energies.npe_load);
  energy({"energy.npe_store", "0.2 pJ at 22 nm and 0.8 V (Tang et al. 2023)",
          "MST in one NPE, without the memory"},
         energies.npe_store);
  energy({"energy.npe_capture", "0.4 pJ at 22 nm and 0.8 V (Tang et al. 2023)", "EVC in one NPE"},
         energies.npe_capture);
}

void declare_static_costs(Schema& schema, Scaling& leakage, Scaling& area) {
  schema.cost({"leakage.base", "10 uW at 22 nm and 0.8 V and 8 registers (assumed)",
               "Leakage of the controller, FIFOs and router"},
              leakage.base, Dimension::power);
  schema.cost({"leakage.per_npe", "1 uW at 22 nm and 0.8 V (assumed)", "Leakage of each NPE"},
              leakage.per_npe, Dimension::power);
  schema.cost({"leakage.per_kib", "0.1 uW at 22 nm and 0.8 V (assumed)",
               "Leakage of each KiB of local memory"},
              leakage.per_kib, Dimension::power);
  schema.cost(
      {"area.base",
       "0.07 mm2 at 22 nm and 8 registers (assumed share of the 0.47 mm2 of Tang et al. 2023)",
       "Area of the controller, FIFOs and router"},
      area.base, Dimension::area);
  schema.cost({"area.per_npe", "0.01 mm2 at 22 nm (assumed share)", "Area of each NPE"},
              area.per_npe, Dimension::area);
  schema.cost({"area.per_kib", "1250 um2 at 22 nm and 256 KiB and 128 bits (assumed share)",
               "Area of each KiB of local memory"},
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
  schema.integer({"max_neurons", "", "Most neurons on a core; any that fit its memory if unset"},
                 max_neurons, {1, 1 << 30});
  schema.integer({"spike_registers", "8",
                  "Most spikes of a packet that share one load and store of their sums", with_table,
                  "chip.noc.packet.format=compressed", true},
                 spike_registers, {1, 1024});
  schema.integer(
      {"weight_bits", "16", "Size of a weight: a signed integer; SENECA has 4, 8 and 16"},
      weight_bits, {2, lane_bits});
  schema.choice({"state_format", "bf16", "Number format of sums, states and parameters"},
                state_format, {"bf16", "int16", "int32"});
  const std::vector<std::string> stores{"local", "shared", "spill"};
  schema.choice({"weights_in", "local",
                 "The memory for weights; 'spill' puts what does not fit in shared memory"},
                weights_in, stores);
  schema.choice({"states_in", "local", "The same for states, which spill after weights"}, states_in,
                stores);
  declare_controller(schema, controller, firmware);
  declare_cycles(schema, cycles);
  declare_instructions(schema, instructions);
  declare_energies(schema, energy);
  declare_npe_energies(schema, energy);
  declare_static_costs(schema, leakage, area);
  schema.cost({"max_clock", "500 MHz at 22 nm and 0.8 V (assumed)", "Its highest clock"}, max_clock,
              Dimension::frequency, {1, 1e15});
}

void Settings::scale(const OperatingPoint& point, Sram fifo) {
  const Sram memory{data_memory, static_cast<double>(memory_width_bits())};
  const auto vector_bits = static_cast<double>(lane_bits * npes);
  scale_bit_energy(energy.memory_read_bit, memory, vector_bits);
  scale_bit_energy(energy.memory_write_bit, memory, vector_bits);
  scale_bit_energy(energy.fifo_bit, fifo, fifo.width_bits);
  scale_area_per_kib(area.per_kib, memory);
  // A KiB leaks the same in a memory of any size.
  leakage.per_kib.at.capacity_bytes.reset();

  memory_word_cycles = point.cycles_to_access(memory);

  constexpr double register_share = 0.04;
  scale_with_units(area.base, static_cast<double>(spike_registers), register_share);
  scale_with_units(leakage.base, static_cast<double>(spike_registers), register_share);
}

}  // namespace spikeloom::seneca
