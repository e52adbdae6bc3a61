#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cores/riscv/instruction.hpp"

namespace spikeloom::riscv {

struct AddressRange {
  std::uint32_t first = 0;
  std::uint32_t size = 0;

  bool holds(std::uint32_t address, std::uint64_t bytes) const {
    return std::uint64_t{address - first} + bytes <= size;
  }
};

/// What a hart starts from. Its code cannot be written, so all harts share one decoding of it.
struct Program {
  std::string file;
  AddressRange memory;
  /// The start of the memory. The rest is zero.
  std::string image;
  AddressRange code;
  /// What starts at each halfword of the code.
  std::vector<Instruction> instructions;
  std::uint32_t entry = 0;

  /// Fills `instructions` from the image.
  void decode_code();
};

}  // namespace spikeloom::riscv
