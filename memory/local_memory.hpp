#pragma once

#include <cstdint>

#include "base/clock.hpp"
#include "base/ledger.hpp"

namespace spikeloom {

/// A core's own SRAM. It has one port, and nothing else competes for it.
class LocalMemory {
 public:
  LocalMemory(Ledger& ledger, std::uint64_t width_bits, const Cost& read_bit, const Cost& write_bit,
              Cycles word_cycles = 1);

  void read(Meter& meter, std::uint64_t bits) const { meter.count(read_bit_, bits); }
  void write(Meter& meter, std::uint64_t bits) const { meter.count(write_bit_, bits); }

  /// How long one access of this many bits takes.
  Cycles access_cycles(std::uint64_t bits) const {
    return word_cycles_ * divide_up(bits, width_bits_);
  }

 private:
  std::uint64_t width_bits_;
  Cycles word_cycles_;
  ChargeId read_bit_;
  ChargeId write_bit_;
};

}  // namespace spikeloom
