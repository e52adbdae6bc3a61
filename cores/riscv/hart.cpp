#include "cores/riscv/hart.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <bit>
#include <cstring>
#include <new>
#include <utility>

namespace spikeloom::riscv {
namespace {

static_assert(std::endian::native == std::endian::little, "memory is copied as it lies");

using enum Operation;
constexpr int stack_register = 2;

std::int64_t as_signed(std::uint32_t value) {
  return static_cast<std::int32_t>(value);
}

/// Only the low 32 bits count. In 64, the one division that overflows gives what it must.
[[gnu::always_inline]] inline std::uint64_t calculate(Operation operation, std::uint32_t a,
                                                      std::uint32_t b) {
  constexpr std::uint32_t all_ones = ~std::uint32_t{0};
  switch (operation) {
    case add:
      return a + b;
    case sub:
      return a - b;
    case sll:
      return a << (b % 32);
    case slt:
      return as_signed(a) < as_signed(b) ? 1 : 0;
    case sltu:
      return a < b ? 1 : 0;
    case bit_xor:
      return a ^ b;
    case srl:
      return a >> (b % 32);
    case sra:
      return as_signed(a) >> (b % 32);
    case bit_or:
      return a | b;
    case bit_and:
      return a & b;
    case mul:
      return std::uint64_t{a} * b;
    case mulh:
      return as_signed(a) * as_signed(b) >> 32;
    case mulhsu:
      return as_signed(a) * std::int64_t{b} >> 32;
    case mulhu:
      return std::uint64_t{a} * b >> 32;
    case Operation::div:
      return b == 0 ? all_ones : as_signed(a) / as_signed(b);
    case divu:
      return b == 0 ? all_ones : a / b;
    case rem:
      return b == 0 ? a : as_signed(a) % as_signed(b);
    default:
      return b == 0 ? a : a % b;
  }
}

[[gnu::always_inline]] inline bool is_taken(Operation branch, std::uint32_t a, std::uint32_t b) {
  switch (branch) {
    case beq:
      return a == b;
    case bne:
      return a != b;
    case blt:
      return as_signed(a) < as_signed(b);
    case bge:
      return as_signed(a) >= as_signed(b);
    case bltu:
      return a < b;
    default:
      return a >= b;
  }
}

}  // namespace

Hart::Hart(const Program& program, Bus& bus)
    : pc(program.entry),
      program_(program),
      bus_(bus),
      // Pages from calloc take no room until they are touched.
      memory_(static_cast<std::uint8_t*>(std::calloc(program.memory.size, 1))) {
  if (!memory_) {
    throw std::bad_alloc();
  }
  std::ranges::copy(program.image, memory_.get());
  registers[stack_register] = (program.memory.first + program.memory.size) / 16 * 16;
}

template <typename Value>
bool Hart::load(std::uint32_t address, std::uint8_t rd) {
  std::uint32_t data = 0;
  if (program_.memory.holds(address, sizeof(Value))) {
    std::memcpy(&data, memory_.get() + (address - program_.memory.first), sizeof(Value));
  } else if (!ask_bus(false, address, sizeof(Value), data)) {
    return false;
  }
  registers[rd] = std::is_signed_v<Value> ? sign_extend(data, 8 * sizeof(Value)) : data;
  return true;
}

template <typename Value>
bool Hart::store(std::uint32_t address, std::uint32_t data) {
  if (!program_.memory.holds(address, sizeof(Value))) {
    return ask_bus(true, address, sizeof(Value), data);
  }
  if (program_.code.holds(address, 1) || program_.code.holds(address + sizeof(Value) - 1, 1)) {
    throw Trap(fmt::format("stores into its own code, at {:#010x}", address));
  }
  std::memcpy(memory_.get() + (address - program_.memory.first), &data, sizeof(Value));
  return true;
}

bool Hart::ask_bus(bool is_store, std::uint32_t address, std::uint32_t bytes, std::uint32_t& data) {
  const Bus::Outcome outcome = bus_.access(is_store, address, bytes, data);
  if (outcome == Bus::Outcome::refused) {
    throw Trap(fmt::format("makes a stray access: a {}-byte {} at {:#010x}", bytes,
                           is_store ? "store" : "load", address));
  }
  return outcome == Bus::Outcome::done;
}

void Hart::stop_at(const Instruction& instruction) const {
  if (instruction.operation != illegal) {
    throw Trap(instruction.operation == ecall ? "stops at an ECALL" : "stops at an EBREAK");
  }
  std::uint32_t word = 0;
  program_.image.copy(reinterpret_cast<char*>(&word), instruction.bytes,
                      pc - program_.memory.first);
  throw Trap(
      fmt::format("meets an illegal instruction, {:#0{}x}", word, 2 + 2 * instruction.bytes));
}

/// Returns false, having changed nothing, if an access must wait.
[[gnu::always_inline]] inline bool Hart::execute(const Instruction& instruction) {
  const auto [operation, rd, rs1, rs2, immediate, bytes] = instruction;
  const std::uint32_t a = registers[rs1];
  const std::uint32_t b = registers[rs2];
  const std::uint32_t address = a + immediate;
  std::uint32_t next = pc + bytes;
  bool is_done = true;
  if (operation >= add && operation <= remu) {
    registers[rd] = static_cast<std::uint32_t>(calculate(operation, a, b + immediate));
  } else if (operation >= beq && operation <= bgeu) {
    next = is_taken(operation, a, b) ? pc + immediate : next;
  } else {
    // clang-format off
    switch (operation) {
      case auipc: registers[rd] = pc + immediate; break;
      case jal:   registers[rd] = std::exchange(next, pc + immediate); break;
      case jalr:  registers[rd] = std::exchange(next, address & ~1U); break;
      case lb:    is_done = load<std::int8_t>(address, rd); break;
      case lh:    is_done = load<std::int16_t>(address, rd); break;
      case lw:    is_done = load<std::uint32_t>(address, rd); break;
      case lbu:   is_done = load<std::uint8_t>(address, rd); break;
      case lhu:   is_done = load<std::uint16_t>(address, rd); break;
      case sb:    is_done = store<std::uint8_t>(address, b); break;
      case sh:    is_done = store<std::uint16_t>(address, b); break;
      case sw:    is_done = store<std::uint32_t>(address, b); break;
      default:    stop_at(instruction);
    }
    // clang-format on
  }
  registers[0] = 0;
  pc = is_done ? next : pc;
  return is_done;
}

std::uint64_t Hart::run(std::uint64_t limit) {
  const AddressRange code = program_.code;
  const Instruction* const instructions = program_.instructions.data();
  std::uint64_t count = 0;
  for (; count < limit; ++count) {
    if (!code.holds(pc, 2)) {
      throw Trap("has jumped or returned out of its code");
    }
    if (!execute(instructions[(pc - code.first) / 2])) {
      break;
    }
  }
  return count;
}

}  // namespace spikeloom::riscv
