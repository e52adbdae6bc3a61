#pragma once

#include <cstdint>

#include "cores/effort.hpp"
#include "cores/seneca/settings.hpp"
#include "memory/local_memory.hpp"

namespace spikeloom::seneca {

/// A loop that the loop buffer replays: how often an instruction is issued, and how many NPE lanes
/// work in all. Lanes without a neuron draw nothing.
struct Loop {
  std::uint64_t vectors = 0;
  std::uint64_t lanes = 0;

  Loop operator*(std::uint64_t instructions) const {
    return {vectors * instructions, lanes * instructions};
  }
};

/// The loop buffer, the NPEs and the event generator. Each call charges one instruction of a loop,
/// and returns what it takes.
class Datapath {
 public:
  Datapath(const Settings& settings, const LocalMemory& memory, Ledger& ledger);

  Effort load(Meter& meter, Loop loop, Operand operand) const;
  Effort store(Meter& meter, Loop loop, Operand operand) const;
  Effort calculate(Meter& meter, Loop loop) const;
  Effort compare(Meter& meter, Loop loop) const;
  /// Hands each vector to the event generator, which takes a cycle for each spike that it makes.
  Effort capture(Meter& meter, Loop loop, std::uint64_t spikes) const;

 private:
  struct Instruction {
    ChargeId issue;
    ChargeId lane;

    void charge(Meter& meter, Loop loop) const {
      meter.count(issue, loop.vectors);
      meter.count(lane, loop.lanes);
    }
  };

  std::uint64_t npes_;
  const LocalMemory& memory_;
  Instruction load_;
  Instruction store_;
  Instruction calculate_;
  Instruction compare_;
  Instruction capture_;
  ChargeId scan_;
  ChargeId event_;
};

}  // namespace spikeloom::seneca
