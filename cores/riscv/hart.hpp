#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <stdexcept>

#include "cores/riscv/program.hpp"

namespace spikeloom::riscv {

/// Firmware has done what it must not. The hart's `pc` is that of the instruction.
class Trap : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whatever lies outside a hart's own memory.
class Bus {
 public:
  enum class Outcome : std::uint8_t { done, must_wait, refused };

  virtual ~Bus() = default;
  /// `data` holds or receives `bytes` in its low end.
  virtual Outcome access(bool is_store, std::uint32_t address, std::uint32_t bytes,
                         std::uint32_t& data) = 0;
};

/// An RV32IMC processor without interrupts or control registers.
class Hart {
 public:
  /// Both must outlive it. The stack pointer starts at the top of the memory.
  Hart(const Program& program, Bus& bus);

  /// Runs at most `limit` instructions, and stops early at an access that must wait, which the next
  /// call tries again. Returns how many it ran. Throws Trap.
  std::uint64_t run(std::uint64_t limit);

  std::span<std::uint8_t> memory() { return {memory_.get(), program_.memory.size}; }

  std::uint32_t pc;
  std::array<std::uint32_t, 32> registers{};

 private:
  struct Free {
    void operator()(std::uint8_t* bytes) const { std::free(bytes); }
  };

  bool execute(const Instruction& instruction);
  template <typename Value>
  bool load(std::uint32_t address, std::uint8_t rd);
  template <typename Value>
  bool store(std::uint32_t address, std::uint32_t data);
  bool ask_bus(bool is_store, std::uint32_t address, std::uint32_t bytes, std::uint32_t& data);
  [[noreturn]] void stop_at(const Instruction& instruction) const;

  const Program& program_;
  Bus& bus_;
  std::unique_ptr<std::uint8_t, Free> memory_;
};

}  // namespace spikeloom::riscv
