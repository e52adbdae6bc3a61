#pragma once

#include <verilated.h>
#include <memory>
#include <string>

#include "cores/rtl/interface.hpp"
#include "cores/rtl/verilated_model.hpp"

namespace spikeloom::rtl {

/// A block from Verilator's SystemC output. Only generated files include this.
template <typename Model, typename Waveform>
class VerilatedBlock : public VerilatedModel<Block, Model, Waveform> {
 public:
  static std::unique_ptr<Block> make(Pins& pins) {
    prepare_verilator();
    return std::make_unique<VerilatedBlock>(pins);
  }

  explicit VerilatedBlock(Pins& pins) {
    Model& model = this->model();
    model.clk(pins.clk);
    model.rst_n(pins.rst_n);
    model.cfg_write(pins.cfg_write);
    model.cfg_address(pins.cfg_address);
    model.cfg_data(pins.cfg_data);
    model.in_valid(pins.in_valid);
    model.in_ready(pins.in_ready);
    model.in_flit(pins.in_flit);
    model.out_valid(pins.out_valid);
    model.out_ready(pins.out_ready);
    model.out_flit(pins.out_flit);
    model.busy(pins.busy);
  }

  bool has_stopped() const override { return Verilated::gotFinish() || Verilated::gotError(); }
};

}  // namespace spikeloom::rtl
