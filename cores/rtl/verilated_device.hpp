#pragma once

#include <verilated.h>
#include <memory>
#include <string>
#include <vector>

#include "cores/rtl/device.hpp"
#include "cores/rtl/verilated_model.hpp"

namespace spikeloom::rtl {

/// A device from Verilator's C++ output. Only generated files include this, and they add `ports`.
template <typename Model, typename Waveform>
class VerilatedDevice : public VerilatedModel<Device, Model, Waveform> {
 public:
  static std::unique_ptr<Device> make() {
    prepare_verilator();
    return std::make_unique<VerilatedDevice>();
  }

  std::vector<DevicePort> ports() override;
  void evaluate() override { model_.eval(); }

  bool has_stopped() const override { return context_->gotFinish() || context_->gotError(); }

 private:
  Model& model_ = this->model();
  const VerilatedContext* context_ = model_.contextp();
};

}  // namespace spikeloom::rtl
