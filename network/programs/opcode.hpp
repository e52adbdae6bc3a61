#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <utility>

namespace spikeloom {

/// The instructions of SENECA's neuron processing elements, and two more: divide and exponential.
enum class Opcode : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  exponential,
  greater,
  maximum,
  minimum,
  equal,
  absolute,
  both,
  either,
  shift_left,
  shift_right,
  to_float,
  round,
  load,
  store,
  capture,
};

struct OpcodeInfo {
  Opcode opcode;
  std::string_view mnemonic;
  std::size_t operands;  ///< The destination included.
};

/// In the order of `Opcode`'s values.
inline constexpr std::array<OpcodeInfo, 19> opcodes{{
    {Opcode::add, "ADD", 3},        {Opcode::subtract, "SUB", 3},    {Opcode::multiply, "MUL", 3},
    {Opcode::divide, "DIV", 3},     {Opcode::exponential, "EXP", 2}, {Opcode::greater, "GTH", 3},
    {Opcode::maximum, "MAX", 3},    {Opcode::minimum, "MIN", 3},     {Opcode::equal, "EQL", 3},
    {Opcode::absolute, "ABS", 2},   {Opcode::both, "AND", 3},        {Opcode::either, "ORR", 3},
    {Opcode::shift_left, "SHL", 3}, {Opcode::shift_right, "SHR", 3}, {Opcode::to_float, "I2F", 2},
    {Opcode::round, "RND", 2},      {Opcode::load, "MLD", 2},        {Opcode::store, "MST", 2},
    {Opcode::capture, "EVC", 1},
}};

/// How often a piece of work runs each instruction. A core kind puts a price on them.
class OperationCounts {
 public:
  OperationCounts() = default;
  OperationCounts(std::initializer_list<std::pair<Opcode, int>> counts) {
    for (const auto& [opcode, count] : counts) {
      (*this)[opcode] += count;
    }
  }

  int& operator[](Opcode opcode) { return counts_[static_cast<std::size_t>(opcode)]; }
  int operator[](Opcode opcode) const { return counts_[static_cast<std::size_t>(opcode)]; }

 private:
  std::array<int, opcodes.size()> counts_{};
};

}  // namespace spikeloom
