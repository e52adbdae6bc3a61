// Which pins of a top module carry which protocol. See docs/rtl-adapters.md.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "base/clock.hpp"

namespace spikeloom::rtl {

/// A port of the top module. One without a name is not there.
struct Pin {
  Pin() = default;
  Pin(const char* port, int bits = 1) : name(port), width(bits) {}
  Pin(std::string port, int bits = 1) : name(std::move(port)), width(bits) {}

  std::string name;
  int width = 1;
  bool is_active_low = false;
};

inline Pin active_low(Pin pin) {
  pin.is_active_low = true;
  return pin;
}

/// Pins that carry one word of up to 64 bits, the most significant first, as in a concatenation.
using Bus = std::vector<Pin>;

/// Address events with a four-phase handshake.
struct Aer {
  Pin request;
  Pin acknowledge;
  Bus address;
};

/// A word moves in each cycle in which both `valid` and `ready` are active, as in AXI-Stream.
struct Stream {
  Pin valid;
  Pin ready;  ///< Without it, the receiver is always ready.
  Bus data;
};

using EventPort = std::variant<std::monostate, Aer, Stream>;

/// The core is the peripheral.
struct Spi {
  Pin clock;
  Pin mosi;
  Pin miso;    ///< Only for reading.
  Pin select;  ///< Active during a frame, if the core has one.
  /// Twice the clock's idle level, and 1 more if data is sampled on a bit's second edge.
  int mode = 0;
  int word_bits = 8;
  bool is_lsb_first = false;
  int divider = 4;  ///< The core's cycles in one period of the SPI clock. It is even.
};

/// The core is the completer.
struct Apb {
  Pin select;
  Pin enable;
  Pin write;
  Pin address;
  Pin write_data;
  // Each of these may be left out.
  Pin read_data;
  Pin ready;
  Pin error;
};

/// Takes a word in each cycle in which `enable` is active, as a memory does.
struct WritePort {
  Pin enable;
  Pin address;
  Pin data;
};

using RegisterPort = std::variant<std::monostate, Apb, WritePort>;

/// An input that keeps its value until a script sets it.
struct Tie {
  std::string name;
  std::uint64_t value = 0;
};

/// It has to name every input of the top module once.
struct Pinout {
  std::vector<Pin> clocks;  ///< They all get the core's clock.
  std::vector<Pin> resets;
  Cycles reset_cycles = 4;
  /// After a reset and before anything else, so that it can pass a synchroniser.
  Cycles recovery_cycles = 4;
  std::vector<Tie> ties;

  EventPort input;
  EventPort output;
  std::optional<Spi> spi;
  RegisterPort registers;

  /// Active while the core has work. A pin that says "idle" is `active_low`.
  Pin busy;
  /// The core is idle once it has been neither busy nor sending for so many cycles.
  Cycles quiet_cycles = 0;
};

}  // namespace spikeloom::rtl
