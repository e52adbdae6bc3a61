#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {

/// A script to play, and what the core may do meanwhile.
struct Exchange {
  Script script;
  /// If this is unset, only the timeout stops a core that goes on sending.
  std::optional<std::size_t> most_events{};
};

/// What came of an exchange.
struct Outcome {
  Response response;
  Cycles cycles = 0;
  Cycles busy_cycles = 0;  ///< By the pin.
  /// What the core did wrong, as in "stopped the simulation". Empty if nothing.
  std::string failure;
};

/// Plays scripts on a device's pins, an edge of the clock at a time. It knows no simulated time.
class Sequencer {
 public:
  /// Throws InputError if the pinout does not match the ports.
  Sequencer(Connector connector, const Pinout& pinout, RandomStream random, Cycles timeout_cycles);
  Sequencer(const Sequencer&) = delete;
  Sequencer& operator=(const Sequencer&) = delete;

  void start(Exchange exchange, double back_pressure);
  /// Returns whether another cycle starts. If not, the script is over or has failed.
  bool fall();
  void rise();
  Outcome& outcome() { return outcome_; }

 private:
  using Command = Script::Command;

  void connect_events(const Pinout& pinout);
  void connect_registers(const Pinout& pinout);
  void set_clocks(bool level) const;
  bool take_up_command();
  bool needs_cycle(const Command& command);
  PinDriver& driver_for(Script::Action action) const;
  void set_tie(const Command& command) const;
  void finish_command();
  bool is_quiet() const;
  bool has_timed_out() const;
  std::string awaited() const;
  void look_for_failure();

  Connector connector_;
  BackPressure back_pressure_;
  Cycles timeout_cycles_;
  Cycles quiet_cycles_;
  std::vector<Wire> clocks_;
  std::map<std::string, Wire> ties_;
  Wire busy_;
  // Each is null if the pinout has no such port.
  std::unique_ptr<PinDriver> reset_;
  std::unique_ptr<PinDriver> input_;
  std::unique_ptr<PinDriver> spi_;
  std::unique_ptr<PinDriver> registers_;
  std::unique_ptr<EventReceiver> output_;

  Exchange exchange_;
  Outcome outcome_;
  std::size_t next_ = 0;  ///< The command that is under way.
  PinDriver* driver_ = nullptr;
  bool is_driver_done_ = false;
  Wire watched_;
  Cycles command_cycles_ = 0;
  Cycles cycles_without_progress_ = 0;
  Cycles cycles_of_quiet_ = 0;
};

}  // namespace spikeloom::rtl
