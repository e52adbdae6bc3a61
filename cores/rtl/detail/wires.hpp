#pragma once

#include <cstdint>
#include <cstring>
#include <set>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "cores/rtl/device.hpp"
#include "cores/rtl/pinout.hpp"

namespace spikeloom::rtl {

constexpr std::uint64_t mask_of(int bits) {
  return bits < 64 ? (std::uint64_t{1} << bits) - 1 : ~std::uint64_t{0};
}

/// A pin's value, in which 1 is active. A pin that is not there reads as 0 and ignores writes.
class Wire {
 public:
  Wire() = default;
  Wire(DevicePort port, bool is_active_low)
      : port_(std::move(port)), inversion_(is_active_low ? mask_of(port_.width) : 0) {}

  bool exists() const { return port_.variable != nullptr; }
  const std::string& name() const { return port_.name; }
  int width() const { return port_.width; }

  std::uint64_t read() const {
    std::uint64_t value = 0;
    copy(&value, port_.variable);
    return value ^ inversion_;
  }
  bool is_active() const { return read() != 0; }

  void write(std::uint64_t value) const {
    value ^= inversion_;
    copy(port_.variable, &value);
  }
  void set_active(bool is_on) const { write(is_on ? 1 : 0); }

  /// As in "ack is 0", with the level on the pin.
  std::string describe() const { return name() + " is " + std::to_string(read() ^ inversion_); }

 private:
  /// Each size is spelt out, so that it becomes one move. The host is little-endian.
  void copy(void* to, const void* from) const {
    if (port_.bytes == 1) {
      std::memcpy(to, from, 1);
    } else if (port_.bytes == 2) {
      std::memcpy(to, from, 2);
    } else if (port_.bytes == 4) {
      std::memcpy(to, from, 4);
    } else if (port_.bytes >= 8) {
      std::memcpy(to, from, 8);
    }
  }

  DevicePort port_;
  std::uint64_t inversion_ = 0;
};

/// The wires of a `Bus`, as one word.
class WireBundle {
 public:
  explicit WireBundle(std::vector<Wire> wires) : wires_(std::move(wires)) {}

  int width() const;
  std::string name() const;
  std::uint64_t read() const;
  void write(std::uint64_t word) const;

 private:
  std::vector<Wire> wires_;
};

enum class Direction : std::uint8_t { input, output };

/// Finds the pins that an adapter names among a device's ports. Whatever is wrong with them is an
/// InputError, in which `role` says what a pin is for.
class Connector {
 public:
  /// `where` is the adapter's file.
  Connector(std::vector<DevicePort> ports, std::string top, Location where)
      : ports_(std::move(ports)), top_(std::move(top)), where_(std::move(where)) {}

  /// A pin of one bit.
  Wire line(const Pin& pin, Direction direction, const std::string& role);
  Wire optional_line(const Pin& pin, Direction direction, const std::string& role);
  Wire word(const Pin& pin, Direction direction, const std::string& role);
  WireBundle bus(const Bus& pins, Direction direction, const std::string& role);
  Wire tie(const Tie& tie);
  /// For a script that waits for it.
  Wire output(const std::string& name) const;

  void require_all_inputs_driven() const;
  void require_fit(std::uint64_t value, int width, const std::string& pins) const;
  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const;

 private:
  const DevicePort& find(const std::string& name, Direction direction,
                         const std::string& role) const;
  void claim(const DevicePort& port);

  std::vector<DevicePort> ports_;
  std::string top_;
  Location where_;
  std::set<std::string> driven_;
};

}  // namespace spikeloom::rtl
