#pragma once

#include <cstdint>

namespace spikeloom::riscv {

/// RV32IM, into which the compressed instructions expand.
enum class Operation : std::uint8_t {
  illegal,
  auipc,
  jal,
  jalr,
  beq,
  bne,
  blt,
  bge,
  bltu,
  bgeu,
  lb,
  lh,
  lw,
  lbu,
  lhu,
  sb,
  sh,
  sw,
  add,
  sub,
  sll,
  slt,
  sltu,
  bit_xor,
  srl,
  sra,
  bit_or,
  bit_and,
  mul,
  mulh,
  mulhsu,
  mulhu,
  div,
  divu,
  rem,
  remu,
  ecall,
  ebreak,
};

/// Arithmetic takes `rs2` plus `immediate` as its second operand, so one operation serves both its
/// forms. A register that is not used is x0.
struct Instruction {
  Operation operation = Operation::illegal;
  std::uint8_t rd = 0;
  std::uint8_t rs1 = 0;
  std::uint8_t rs2 = 0;
  std::int32_t immediate = 0;
  std::uint8_t bytes = 4;
};

/// The instruction that starts in the low half of `word`, by the RISC-V unprivileged specification.
Instruction decode(std::uint32_t word);
/// The same for the C extension alone.
Instruction decode_compressed(std::uint16_t half);

/// Bits `high` down to `low`.
constexpr std::uint32_t field(std::uint32_t word, int high, int low) {
  return (word >> low) & ((1U << (high - low + 1)) - 1);
}

constexpr std::int32_t sign_extend(std::uint32_t value, int bits) {
  return static_cast<std::int32_t>(value << (32 - bits)) >> (32 - bits);
}

}  // namespace spikeloom::riscv
