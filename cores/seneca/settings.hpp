#pragma once

#include <cstdint>
#include <optional>

#include "base/cost.hpp"
#include "base/input_files.hpp"
#include "base/technology/technology.hpp"
#include "mappers/site.hpp"

namespace spikeloom {
class Schema;
}

namespace spikeloom::seneca {

/// How many instructions the controller runs for each thing that it does.
struct InstructionCounts {
  std::int64_t receive = 0;
  std::int64_t event = 0;
  std::int64_t run = 0;
  std::int64_t evaluate = 0;
  std::int64_t send = 0;
  std::int64_t search = 0;
};

struct Energies {
  Cost controller_instruction;
  Cost fifo_bit;
  Cost memory_read_bit;
  Cost memory_write_bit;
  Cost npe_arithmetic;
  Cost npe_divide;
  Cost npe_exponential;
  Cost npe_compare;
  Cost npe_logic;
  Cost npe_shift;
  Cost npe_round;
  Cost npe_load;
  Cost npe_store;
  Cost npe_capture;
  Cost loop_compute;
  Cost loop_memory;
  Cost loop_capture;
  Cost generator_scan;
  Cost generator_event;
};

/// A figure that grows with the size of the core.
struct Scaling {
  Cost base;
  Cost per_npe;
  Cost per_kib;
};

/// Cycles for one instruction on one vector, where it is not simply one.
struct InstructionCycles {
  std::int64_t memory = 0;
  std::int64_t divide = 0;
  std::int64_t exponential = 0;
};

/// Where a kind of value is kept. What may spill is local for as long as there is room.
enum class Store : std::uint8_t { local, shared, spill };

enum class StateFormat : std::uint8_t { bf16, int16, int32 };

enum class Controller : std::uint8_t { table, firmware };

struct FirmwareSettings {
  FileName file;      ///< Empty for the shipped one.
  double memory = 0;  ///< In bytes.
  std::int64_t watchdog = 0;
};

/// The width of an NPE. A sparse synapse's target address has this size too.
inline constexpr std::int64_t lane_bits = 16;

struct Settings {
  std::int64_t npes = 0;
  std::int64_t spike_registers = 0;
  double data_memory = 0;  ///< In bytes.
  std::optional<std::int64_t> memory_width;
  std::optional<std::int64_t> max_neurons;
  std::int64_t weight_bits = 0;
  StateFormat state_format{};
  Store weights_in{};
  Store states_in{};
  InstructionCounts instructions;
  InstructionCycles cycles;
  Energies energy;
  Scaling leakage;
  Scaling area;
  Controller controller{};
  FirmwareSettings firmware;
  Cost max_clock;
  /// For one word of local memory. It follows from the memory's size and the clock.
  std::int64_t memory_word_cycles = 1;

  void declare(Schema& schema);
  /// As `CoreKind::scale`.
  void scale(const OperatingPoint& point, Sram fifo);

  std::int64_t memory_width_bits() const { return memory_width.value_or(lane_bits * npes); }
  std::int64_t memory_bits() const { return static_cast<std::int64_t>(8 * data_memory); }
  std::int64_t state_bits() const { return state_format == StateFormat::int32 ? 32 : 16; }
  std::int64_t bits_of_states(const SliceDemand& demand) const {
    return (demand.states + demand.parameters) * state_bits() + demand.packed_bits;
  }
  std::int64_t bits_of_weights(const SliceDemand& demand) const {
    return demand.synapses.weights * weight_bits + demand.synapses.indices * lane_bits;
  }
};

}  // namespace spikeloom::seneca
