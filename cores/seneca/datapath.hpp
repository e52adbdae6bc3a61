#pragma once

#include <vector>

#include "base/ledger.hpp"
#include "cores/seneca/settings.hpp"
#include "cores/stepped/work_cost.hpp"
#include "memory/local_memory.hpp"
#include "network/network.hpp"
#include "network/programs/opcode.hpp"

namespace spikeloom::seneca {

/// A loop that the loop buffer replays: how often it issues its program, and how many NPE lanes
/// work in all. Lanes without a neuron draw nothing.
struct Loop {
  std::uint64_t vectors = 0;
  std::uint64_t lanes = 0;
};

struct InstructionPrice {
  const Cost& issue;
  const Cost& lane;
  Cycles cycles = 1;
};

InstructionPrice price_of(Opcode opcode, const Settings& settings);
/// A parameter that differs from neuron to neuron has to be loaded for each.
OperationCounts evaluation_of(const Population& population);

OperationCounts weight_accesses_of(const LearningRoutine& routine);
/// The NPEs share one address, so only what lies side by side fills more than one of them.
inline std::int64_t lanes_for(LearningAccess access, const Settings& settings) {
  return access == LearningAccess::side_by_side ? settings.npes : 1;
}

/// A program for the loop buffer, priced for one core and one kind of data in memory.
class PricedLoop {
 public:
  struct Data {
    /// The bits that each lane's load or store moves.
    std::int64_t bits = lane_bits;
    /// The share of them that lives in shared memory.
    double shared_share = 0;
  };

  PricedLoop(const OperationCounts& program, Data data, const Settings& settings,
             const LocalMemory& memory, Ledger& ledger);

  /// Charges the loop buffer, the NPEs and local memory. `values` is how many values each load
  /// or store moves in all, which is more than the lanes where they are packed.
  WorkCost run(Meter& meter, Loop loop, std::uint64_t values);
  WorkCost run(Meter& meter, Loop loop) { return run(meter, loop, loop.lanes); }

 private:
  struct Line {
    ChargeId issue;
    ChargeId lane;
    std::uint64_t count;
  };

  /// Splits a stream of bits between the memories. It carries what it rounds off, so that the
  /// totals do not depend on how the work was cut up.
  struct Stream {
    std::uint64_t bits_per_value = 0;
    std::uint64_t carried = 0;
  };

  std::uint64_t take_shared(Stream& stream, std::uint64_t bits) const;

  const LocalMemory* memory_;
  std::vector<Line> lines_;
  Cycles cycles_per_vector_ = 0;
  std::uint64_t shared_parts_;
  Stream reads_;
  Stream writes_;
};

}  // namespace spikeloom::seneca
