#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <memory>
#include <string>
#include <tlm>
#include <vector>

#include "cores/riscv/hart.hpp"
#include "cores/seneca/peripherals.hpp"

namespace spikeloom::seneca {

/// The controller's processor, with a TLM socket for each peripheral in its address space.
class Processor : public sc_core::sc_module, private riscv::Bus {
 public:
  /// `core` names it in messages.
  Processor(const sc_core::sc_module_name& name, const riscv::Program& program, std::string core,
            std::uint64_t watchdog);

  void map(riscv::AddressRange addresses, Peripheral& peripheral);

  /// Runs until the firmware waits for input, and returns how many instructions that took. Throws
  /// InputError if it traps or never gets there.
  std::uint64_t run_until_idle();

  /// Throws InputError, with the core and the program counter.
  [[noreturn]] void fail(std::string_view what,
                         std::string_view remedy =
                             "Find that address in its disassembly. If it ran out of memory, raise "
                             "chip.core.controller_memory.") const;

 private:
  using Socket = tlm_utils::simple_initiator_socket<Processor>;

  struct Window {
    riscv::AddressRange addresses;
    std::unique_ptr<Socket> socket;
  };

  Outcome access(bool is_store, std::uint32_t address, std::uint32_t bytes,
                 std::uint32_t& data) override;

  std::string file_;
  std::string core_;
  std::uint64_t watchdog_;
  riscv::Hart hart_;
  std::vector<Window> windows_;
  KeptTransaction transaction_;
};

}  // namespace spikeloom::seneca
