#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/clock.hpp"

namespace spikeloom::rtl {

/// What is to happen on a core's pins, one thing after another. Output events are taken all the
/// while, also in the middle of a handshake on the input.
class Script {
 public:
  enum class Action : std::uint8_t {
    send,
    spi_write,
    spi_read,
    write,
    read,
    reset,
    set,
    wait,
    wait_for,
    wait_until_idle,
  };

  struct Command {
    Action action = Action::wait;
    bool continues_frame = false;  ///< Whether the next SPI word belongs to the same frame.
    std::uint64_t address = 0;     ///< Of a register, or a pin's place in `pin_names`.
    std::uint64_t value = 0;
  };

  /// An event into `Pinout::input`.
  void send(std::uint64_t event) { add(Action::send, 0, event); }

  /// A frame of one SPI word.
  void spi(std::uint64_t word) { add(Action::spi_write, 0, word); }
  /// Several words in one frame, without a pause.
  void spi_frame(const std::vector<std::uint64_t>& words) { add_frame(Action::spi_write, words); }
  /// The same, and each word that comes back is a reading.
  void spi_read(const std::vector<std::uint64_t>& words) { add_frame(Action::spi_read, words); }

  // Through `Pinout::registers`.
  void write(std::uint64_t address, std::uint64_t data) { add(Action::write, address, data); }
  /// The register's value is a reading.
  void read(std::uint64_t address) { add(Action::read, address, 0); }

  /// Pulses `Pinout::resets`.
  void reset() { add(Action::reset, 0, 0); }
  /// Changes one of `Pinout::ties`, in no time.
  void set(const std::string& pin, std::uint64_t value) { add(Action::set, place_of(pin), value); }
  /// Sets it to 1 for so many cycles, and then to 0 for as many.
  void pulse(const std::string& pin, Cycles cycles = 1);

  /// Throws std::out_of_range beyond a billion, which is what a negative number turns into.
  void wait(Cycles cycles);
  /// Until an output has this value.
  void wait_for(const std::string& pin, std::uint64_t value) {
    add(Action::wait_for, place_of(pin), value);
  }
  /// By `Pinout::busy` and `Pinout::quiet_cycles`, or by this quiet time if it is longer.
  void wait_until_idle(Cycles quiet_cycles = 0);

  bool empty() const { return commands_.empty(); }
  std::span<const Command> commands() const { return commands_; }
  const std::vector<std::string>& pin_names() const { return pin_names_; }

 private:
  void add(Action action, std::uint64_t address, std::uint64_t value) {
    commands_.push_back({.action = action, .address = address, .value = value});
  }
  void add_frame(Action action, const std::vector<std::uint64_t>& words);
  std::uint64_t place_of(const std::string& pin);

  std::vector<Command> commands_;
  std::vector<std::string> pin_names_;
};

/// What a core has put out during a script, each in its order.
struct Response {
  std::vector<std::uint64_t> events;
  std::vector<std::uint64_t> readings;
};

}  // namespace spikeloom::rtl
