#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <cstdint>
#include <deque>
#include <memory>
#include <tlm>
#include <vector>

#include "arch/assembly/hardware_run.hpp"
#include "arch/embedding/mailbox.hpp"

namespace spikeloom {

/// A chip as a module of another SystemC platform, which takes the place of the workload's driver.
/// The same two registers are written on either socket. docs/extending.md has the protocol.
class ChipModule : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(ChipModule);

  /// Takes any number of `SpikeRecord`s.
  static constexpr std::uint64_t spikes_register = 0x00;
  /// Takes a `std::uint32_t`. It ends a sample, and says how many steps that has.
  static constexpr std::uint64_t steps_register = 0x10;

  /// Maps the workload's network. Throws InputError if it does not fit, or if the platform's time
  /// resolution is too coarse for the chip.
  ChipModule(const sc_core::sc_module_name& name, Chip chip, Workload workload,
             const Options& options = {});

  /// A population's number in a `SpikeRecord`. Throws InputError for an unknown name.
  std::uint32_t layer(const std::string& name) const;
  /// Ends the run, so call it when all samples have been answered.
  Results results();

  tlm_utils::simple_target_socket<ChipModule> input;
  tlm_utils::simple_initiator_socket<ChipModule> output;

 private:
  struct Write {
    Ticks time;
    std::uint64_t address;
    std::vector<unsigned char> data;
  };

  void take(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  void post(std::uint64_t address, std::span<const std::byte> data);
  void send_posted();

  Chip chip_;
  Workload workload_;
  Results results_;
  TimeBase time_;
  Mailbox mailbox_;
  HardwareRun run_;
  Assembly assembly_;
  std::deque<Write> posted_;
  sc_core::sc_event has_posted_;
  tlm::tlm_generic_payload outgoing_;
};

}  // namespace spikeloom
