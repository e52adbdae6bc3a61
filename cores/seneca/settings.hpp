#pragma once

#include <cstdint>
#include <optional>

#include "base/cost.hpp"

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
};

struct Energies {
  Cost controller_instruction;
  Cost fifo_bit;
  Cost memory_read_bit;
  Cost memory_write_bit;
  Cost npe_arithmetic;
  Cost npe_compare;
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

enum class Store : std::uint8_t { local, shared };

/// A kind of value: how wide it is, and where it is kept.
struct Operand {
  std::int64_t bits = 0;
  Store store = Store::local;
};

struct Settings {
  std::int64_t npes = 0;
  double data_memory = 0;  ///< In bytes.
  std::optional<std::int64_t> memory_width;
  Operand weight;
  Operand state;
  InstructionCounts instructions;
  Energies energy;
  Scaling leakage;
  Scaling area;

  void declare(Schema& schema);

  /// A sparse synapse's target address, which is kept beside its weight.
  Operand index() const { return {16, weight.store}; }
  bool uses_shared_memory() const {
    return weight.store != Store::local || state.store != Store::local;
  }
};

}  // namespace spikeloom::seneca
