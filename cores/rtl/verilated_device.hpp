#pragma once

#include <verilated.h>
#include <memory>
#include <string>
#include <vector>

#include "cores/rtl/device.hpp"

namespace spikeloom::rtl {

/// A device from Verilator's C++ output. Only generated files include this, and they add `ports`.
template <typename Model, typename Waveform>
class VerilatedDevice : public Device {
 public:
  static std::unique_ptr<Device> make() {
    Verilated::traceEverOn(true);
    Verilated::fatalOnError(false);
    Verilated::gotFinish(false);
    Verilated::gotError(false);
    return std::make_unique<VerilatedDevice>();
  }

  std::vector<DevicePort> ports() override;
  void evaluate() override { model_.eval(); }

  bool has_stopped() const override { return context_->gotFinish() || context_->gotError(); }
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
  Model model_{"block"};
  const VerilatedContext* context_ = model_.contextp();
  std::unique_ptr<Waveform> waveform_;
};

}  // namespace spikeloom::rtl
