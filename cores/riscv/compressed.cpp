// The C extension, with one function for each quadrant of its opcode map.

#include <array>

#include "cores/riscv/instruction.hpp"

namespace spikeloom::riscv {
namespace {

using enum Operation;

constexpr std::uint8_t link_register = 1;
constexpr std::uint8_t stack_pointer = 2;

std::uint8_t any_register(std::uint32_t half, int low) {
  return static_cast<std::uint8_t>(field(half, low + 4, low));
}

/// One of x8 to x15.
std::uint8_t popular_register(std::uint32_t half, int low) {
  return static_cast<std::uint8_t>(8 + field(half, low + 2, low));
}

std::int32_t small_immediate(std::uint32_t half) {
  return sign_extend(field(half, 12, 12) << 5 | field(half, 6, 2), 6);
}

std::int32_t short_jump_offset(std::uint32_t half) {
  return sign_extend(field(half, 12, 12) << 11 | field(half, 11, 11) << 4 |
                         field(half, 10, 9) << 8 | field(half, 8, 8) << 10 |
                         field(half, 7, 7) << 6 | field(half, 6, 6) << 7 | field(half, 5, 3) << 1 |
                         field(half, 2, 2) << 5,
                     12);
}

std::int32_t short_branch_offset(std::uint32_t half) {
  return sign_extend(field(half, 12, 12) << 8 | field(half, 11, 10) << 3 | field(half, 6, 5) << 6 |
                         field(half, 4, 3) << 1 | field(half, 2, 2) << 5,
                     9);
}

Instruction quadrant_0(std::uint32_t half) {
  const std::uint8_t data = popular_register(half, 2);
  const std::uint8_t base = popular_register(half, 7);
  const auto offset = static_cast<std::int32_t>(field(half, 12, 10) << 3 | field(half, 6, 6) << 2 |
                                                field(half, 5, 5) << 6);
  const auto on_stack =
      static_cast<std::int32_t>(field(half, 12, 11) << 4 | field(half, 10, 7) << 6 |
                                field(half, 6, 6) << 2 | field(half, 5, 5) << 3);
  switch (field(half, 15, 13)) {
    case 0b000:
      return {on_stack == 0 ? illegal : add, data, stack_pointer, 0, on_stack};
    case 0b010:
      return {lw, data, base, 0, offset};
    case 0b110:
      return {sw, 0, base, data, offset};
    default:
      return {};
  }
}

/// C.ADDI16SP and C.LUI.
Instruction large_immediate(std::uint32_t half) {
  const std::uint8_t rd = any_register(half, 7);
  if (small_immediate(half) == 0) {
    return {};
  }
  if (rd != stack_pointer) {
    return {add, rd, 0, 0, small_immediate(half) * 4096};
  }
  const std::uint32_t bytes = field(half, 12, 12) << 9 | field(half, 6, 6) << 4 |
                              field(half, 5, 5) << 6 | field(half, 4, 3) << 7 |
                              field(half, 2, 2) << 5;
  return {add, rd, rd, 0, sign_extend(bytes, 10)};
}

Instruction register_arithmetic(std::uint32_t half) {
  constexpr std::array with_register{sub, bit_xor, bit_or, bit_and};
  const std::uint8_t rd = popular_register(half, 7);
  const std::uint32_t group = field(half, 11, 10);
  if (group == 0b10) {
    return {bit_and, rd, rd, 0, small_immediate(half)};
  }
  if (field(half, 12, 12) != 0) {
    return {};  // RV64's.
  }
  if (group == 0b11) {
    return {with_register[field(half, 6, 5)], rd, rd, popular_register(half, 2)};
  }
  return {group == 0 ? srl : sra, rd, rd, 0, small_immediate(half)};
}

Instruction quadrant_1(std::uint32_t half) {
  const std::uint8_t rd = any_register(half, 7);
  switch (field(half, 15, 13)) {
    case 0b000:
      return {add, rd, rd, 0, small_immediate(half)};
    case 0b001:
      return {jal, link_register, 0, 0, short_jump_offset(half)};
    case 0b010:
      return {add, rd, 0, 0, small_immediate(half)};
    case 0b011:
      return large_immediate(half);
    case 0b100:
      return register_arithmetic(half);
    case 0b101:
      return {jal, 0, 0, 0, short_jump_offset(half)};
    case 0b110:
      return {beq, 0, popular_register(half, 7), 0, short_branch_offset(half)};
    default:
      return {bne, 0, popular_register(half, 7), 0, short_branch_offset(half)};
  }
}

/// C.MV, C.ADD, C.JR, C.JALR and C.EBREAK.
Instruction between_registers(std::uint32_t half) {
  const std::uint8_t first = any_register(half, 7);
  const std::uint8_t second = any_register(half, 2);
  const bool is_second_form = field(half, 12, 12) != 0;
  if (second != 0) {
    return {add, first, is_second_form ? first : std::uint8_t{0}, second};
  }
  if (first != 0) {
    return {jalr, is_second_form ? link_register : std::uint8_t{0}, first};
  }
  return {is_second_form ? ebreak : illegal};
}

Instruction quadrant_2(std::uint32_t half) {
  const std::uint8_t rd = any_register(half, 7);
  const auto from = static_cast<std::int32_t>(field(half, 12, 12) << 5 | field(half, 6, 4) << 2 |
                                              field(half, 3, 2) << 6);
  const auto to = static_cast<std::int32_t>(field(half, 12, 9) << 2 | field(half, 8, 7) << 6);
  switch (field(half, 15, 13)) {
    case 0b000:
      return {small_immediate(half) < 0 ? illegal : sll, rd, rd, 0, small_immediate(half)};
    case 0b010:
      return {rd == 0 ? illegal : lw, rd, stack_pointer, 0, from};
    case 0b100:
      return between_registers(half);
    case 0b110:
      return {sw, 0, stack_pointer, any_register(half, 2), to};
    default:
      return {};
  }
}

}  // namespace

Instruction decode_compressed(std::uint16_t half) {
  constexpr std::array quadrants{quadrant_0, quadrant_1, quadrant_2};
  Instruction instruction = quadrants.at(field(half, 1, 0))(half);
  instruction.bytes = 2;
  return instruction;
}

}  // namespace spikeloom::riscv
