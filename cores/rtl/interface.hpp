// The pin-level tile interface of docs/rtl.md. rtl/tile_pkg.sv has the same numbers.

#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <systemc>

namespace spikeloom::rtl {

struct Flit {
  enum class Kind : std::uint8_t {
    spike = 0,
    evaluate = 1,      ///< Into a block.
    done = 1,          ///< Out of it.
    evaluate_all = 2,  ///< Into it.
  };
  static constexpr std::int64_t steps = 64;

  Kind kind = Kind::spike;
  std::uint8_t step = 0;  ///< Modulo `steps`.
  std::uint32_t address = 0;
  std::int32_t value = 0;

  std::uint64_t bits() const {
    return static_cast<std::uint64_t>(kind) << 62 | std::uint64_t{step} << 56 |
           std::uint64_t{address} << 32 | static_cast<std::uint32_t>(value);
  }

  static Flit from_bits(std::uint64_t bits) {
    return {static_cast<Kind>(bits >> 62), static_cast<std::uint8_t>(bits >> 56 & 63),
            static_cast<std::uint32_t>(bits >> 32 & 0xFFFFFF), static_cast<std::int32_t>(bits)};
  }

  bool operator==(const Flit&) const = default;
};

/// The top four bits of a configuration address.
enum class Region : std::uint8_t { synapses, slices, parameters, potentials, levels, flags };

struct ConfigurationWrite {
  std::uint32_t address = 0;
  std::uint32_t data = 0;
};

struct Pins {
  sc_core::sc_signal<bool> clk;
  sc_core::sc_signal<bool> rst_n;
  sc_core::sc_signal<bool> cfg_write;
  sc_core::sc_signal<std::uint32_t> cfg_address;
  sc_core::sc_signal<std::uint32_t> cfg_data;
  sc_core::sc_signal<bool> in_valid;
  sc_core::sc_signal<bool> in_ready;
  sc_core::sc_signal<std::uint64_t> in_flit;
  sc_core::sc_signal<bool> out_valid;
  sc_core::sc_signal<bool> out_ready;
  sc_core::sc_signal<std::uint64_t> out_flit;
  sc_core::sc_signal<bool> busy;
};

/// A SystemC module on those pins.
class Block {
 public:
  virtual ~Block() = default;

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
