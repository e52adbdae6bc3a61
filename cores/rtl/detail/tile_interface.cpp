#include "cores/rtl/detail/tile_interface.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <type_traits>
#include <utility>

namespace spikeloom::rtl {
namespace {

/// A SystemC block. Its ports are copies of its signals.
class BlockDevice : public Device {
 public:
  explicit BlockDevice(std::unique_ptr<Block> (*make)(Pins&)) : block_(make(pins_)) {}

  std::vector<DevicePort> ports() override {
    std::vector<DevicePort> ports;
    const auto adder = [&ports](bool is_input) {
      return [&ports, is_input]<typename Value>(const char* name, auto& /*signal*/, Value& copy) {
        const int width = std::is_same_v<Value, bool> ? 1 : CHAR_BIT * sizeof copy;
        ports.push_back({name, is_input, width, &copy, sizeof copy});
      };
    };
    for_each_input(adder(true));
    for_each_output(adder(false));
    return ports;
  }

  /// Most edges change only the clock, and writing a signal is slow even if it stays the same.
  void evaluate() override {
    std::size_t input = 0;
    for_each_input([&](const char* /*name*/, auto& signal, auto copy) {
      const auto value = static_cast<std::uint64_t>(copy);
      if (std::exchange(written_[input++], value) != value) {
        signal.write(copy);
      }
    });
  }

  bool needs_kernel() const override { return true; }
  void fetch_outputs() override {
    for_each_output([](const char* /*name*/, auto& signal, auto& copy) { copy = signal.read(); });
  }

  bool has_stopped() const override { return block_->has_stopped(); }
  void finish() override { block_->finish(); }
  void open_waveform(const std::string& path) override { block_->open_waveform(path); }
  void dump(std::uint64_t femtoseconds) override { block_->dump(femtoseconds); }
  void close_waveform() override { block_->close_waveform(); }

 private:
  template <typename Visit>
  void for_each_input(Visit visit) {
    visit("clk", pins_.clk, clk_);
    visit("rst_n", pins_.rst_n, rst_n_);
    visit("cfg_write", pins_.cfg_write, cfg_write_);
    visit("cfg_address", pins_.cfg_address, cfg_address_);
    visit("cfg_data", pins_.cfg_data, cfg_data_);
    visit("in_valid", pins_.in_valid, in_valid_);
    visit("in_flit", pins_.in_flit, in_flit_);
    visit("out_ready", pins_.out_ready, out_ready_);
  }

  template <typename Visit>
  void for_each_output(Visit visit) {
    visit("in_ready", pins_.in_ready, in_ready_);
    visit("out_valid", pins_.out_valid, out_valid_);
    visit("out_flit", pins_.out_flit, out_flit_);
    visit("busy", pins_.busy, busy_);
  }

  Pins pins_;
  std::unique_ptr<Block> block_;
  std::array<std::uint64_t, 8> written_{};  ///< To each input's signal.
  std::uint64_t in_flit_ = 0;
  std::uint64_t out_flit_ = 0;
  std::uint32_t cfg_address_ = 0;
  std::uint32_t cfg_data_ = 0;
  bool clk_ = false;
  bool rst_n_ = false;
  bool cfg_write_ = false;
  bool in_valid_ = false;
  bool in_ready_ = false;
  bool out_valid_ = false;
  bool out_ready_ = false;
  bool busy_ = false;
};

Pinout tile_pinout() {
  return {.clocks = {"clk"},
          .resets = {active_low("rst_n")},
          .reset_cycles = 2,
          .recovery_cycles = 0,
          .input = Stream{"in_valid", "in_ready", {{"in_flit", 64}}},
          .output = Stream{"out_valid", "out_ready", {{"out_flit", 64}}},
          .registers = WritePort{"cfg_write", {"cfg_address", 32}, {"cfg_data", 32}},
          .busy = "busy"};
}

}  // namespace

WiredDevice make_tile_device(const Design& design, std::int64_t lanes) {
  return {std::make_unique<BlockDevice>(design.makers.at(lanes)), tile_pinout(), design.top, {}};
}

Script tile_loading(std::span<const ConfigurationWrite> writes) {
  Script script;
  script.reset();
  for (const auto [address, data] : writes) {
    script.write(address, data);
  }
  // One more cycle lets the last write settle.
  script.wait(1);
  return script;
}

Exchange tile_exchange(std::span<const Flit> flits, std::size_t most) {
  Exchange exchange{.most_events = most};
  for (const Flit& flit : flits) {
    exchange.script.send(flit.bits());
  }
  exchange.script.wait_until_idle();
  return exchange;
}

std::vector<Flit> flits_in(const Response& response) {
  std::vector<Flit> flits(response.events.size());
  std::ranges::transform(response.events, flits.begin(), Flit::from_bits);
  return flits;
}

}  // namespace spikeloom::rtl
