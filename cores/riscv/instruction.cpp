#include "cores/riscv/instruction.hpp"

#include <array>

namespace spikeloom::riscv {
namespace {

using enum Operation;
using ByFunct3 = std::array<Operation, 8>;

constexpr ByFunct3 branches{beq, bne, illegal, illegal, blt, bge, bltu, bgeu};
constexpr ByFunct3 loads{lb, lh, lw, illegal, lbu, lhu, illegal, illegal};
constexpr ByFunct3 stores{sb, sh, sw, illegal, illegal, illegal, illegal, illegal};
constexpr ByFunct3 plain{add, sll, slt, sltu, bit_xor, srl, bit_or, bit_and};
constexpr ByFunct3 alternate{sub, illegal, illegal, illegal, illegal, sra, illegal, illegal};
constexpr ByFunct3 products{mul, mulh, mulhsu, mulhu, Operation::div, divu, rem, remu};

Operation arithmetic(std::uint32_t funct7, std::uint32_t funct3) {
  switch (funct7) {
    case 0:
      return plain[funct3];
    case 0b0100000:
      return alternate[funct3];
    default:
      return illegal;
  }
}

std::int32_t store_offset(std::uint32_t word) {
  return sign_extend(field(word, 31, 25) << 5 | field(word, 11, 7), 12);
}

std::int32_t branch_offset(std::uint32_t word) {
  return sign_extend(field(word, 31, 31) << 12 | field(word, 7, 7) << 11 |
                         field(word, 30, 25) << 5 | field(word, 11, 8) << 1,
                     13);
}

std::int32_t jump_offset(std::uint32_t word) {
  return sign_extend(field(word, 31, 31) << 20 | field(word, 19, 12) << 12 |
                         field(word, 20, 20) << 11 | field(word, 30, 21) << 1,
                     21);
}

Operation system_call(std::uint32_t word) {
  switch (word >> 7) {
    case 0:
      return ecall;
    case 1U << 13:
      return ebreak;
    default:
      return illegal;
  }
}

}  // namespace

Instruction decode(std::uint32_t word) {
  if (field(word, 1, 0) != 0b11) {
    return decode_compressed(static_cast<std::uint16_t>(word));
  }
  const auto rd = static_cast<std::uint8_t>(field(word, 11, 7));
  const auto rs1 = static_cast<std::uint8_t>(field(word, 19, 15));
  const auto rs2 = static_cast<std::uint8_t>(field(word, 24, 20));
  const std::uint32_t funct3 = field(word, 14, 12);
  const std::uint32_t funct7 = field(word, 31, 25);
  const std::int32_t lower = sign_extend(word >> 20, 12);
  const auto upper = static_cast<std::int32_t>(word & 0xFFFFF000);
  const bool shifts = funct3 == 1 || funct3 == 5;
  switch (field(word, 6, 2)) {
    case 0b01101:
      return {add, rd, 0, 0, upper};  // LUI
    case 0b00101:
      return {auipc, rd, 0, 0, upper};
    case 0b11011:
      return {jal, rd, 0, 0, jump_offset(word)};
    case 0b11001:
      return {funct3 == 0 ? jalr : illegal, rd, rs1, 0, lower};
    case 0b11000:
      return {branches[funct3], 0, rs1, rs2, branch_offset(word)};
    case 0b00000:
      return {loads[funct3], rd, rs1, 0, lower};
    case 0b01000:
      return {stores[funct3], 0, rs1, rs2, store_offset(word)};
    case 0b00100:
      return {shifts ? arithmetic(funct7, funct3) : plain[funct3], rd, rs1, 0, lower};
    case 0b01100:
      return {funct7 == 1 ? products[funct3] : arithmetic(funct7, funct3), rd, rs1, rs2};
    case 0b00011:
      return {funct3 == 0 ? add : illegal};  // FENCE, with nothing to wait for.
    case 0b11100:
      return {system_call(word)};
    default:
      return {};
  }
}

}  // namespace spikeloom::riscv
