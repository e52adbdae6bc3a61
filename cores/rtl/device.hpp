#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace spikeloom::rtl {

/// A port of a top module, and the variable that holds its value.
struct DevicePort {
  std::string name;
  bool is_input = false;
  int width = 1;
  void* variable = nullptr;
  std::size_t bytes = 0;  ///< 1, 2, 4 or 8, or more for an array of 32-bit words.
};

/// A simulation of one top module, whose ports are known by name.
class Device {
 public:
  virtual ~Device() = default;

  virtual std::vector<DevicePort> ports() = 0;
  /// Lets it react to its inputs.
  virtual void evaluate() = 0;
  /// Whether it reacts only once the SystemC kernel has run. Its outputs then need `fetch_outputs`.
  virtual bool needs_kernel() const { return false; }
  virtual void fetch_outputs() {}

  /// Whether it has run into $finish, $stop, $error or $fatal.
  virtual bool has_stopped() const = 0;
  /// Runs its `final` blocks.
  virtual void finish() = 0;

  virtual void open_waveform(const std::string& path) = 0;
  /// Records all its signals, as they are now, at this time.
  virtual void dump(std::uint64_t femtoseconds) = 0;
  virtual void close_waveform() = 0;
};

}  // namespace spikeloom::rtl
