#pragma once

#include <verilated.h>
#include <memory>
#include <string>

#include "cores/rtl/interface.hpp"

namespace spikeloom::rtl {

/// A block from Verilator's SystemC output. Only generated files include this.
template <typename Model, typename Waveform>
class VerilatedBlock : public Block {
 public:
  static std::unique_ptr<Block> make(Pins& pins) {
    Verilated::traceEverOn(true);
    Verilated::fatalOnError(false);
    Verilated::gotFinish(false);
    Verilated::gotError(false);
    return std::make_unique<VerilatedBlock>(pins);
  }

  explicit VerilatedBlock(Pins& pins) : model_("block") {
    model_.clk(pins.clk);
    model_.rst_n(pins.rst_n);
    model_.cfg_write(pins.cfg_write);
    model_.cfg_address(pins.cfg_address);
    model_.cfg_data(pins.cfg_data);
    model_.in_valid(pins.in_valid);
    model_.in_ready(pins.in_ready);
    model_.in_flit(pins.in_flit);
    model_.out_valid(pins.out_valid);
    model_.out_ready(pins.out_ready);
    model_.out_flit(pins.out_flit);
    model_.busy(pins.busy);
  }

  bool has_stopped() const override { return Verilated::gotFinish() || Verilated::gotError(); }

  void finish() override { model_.final(); }

  void open_waveform(const std::string& path) override {
    constexpr int all_levels = 99;
    waveform_ = std::make_unique<Waveform>();
    model_.trace(waveform_.get(), all_levels);
    waveform_->open(path.c_str());
  }

  void dump(std::uint64_t femtoseconds) override { waveform_->dump(femtoseconds); }
  void close_waveform() override { waveform_->close(); }

 private:
  Model model_;
  std::unique_ptr<Waveform> waveform_;
};

}  // namespace spikeloom::rtl
