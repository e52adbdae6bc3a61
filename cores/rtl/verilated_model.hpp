#pragma once

#include <verilated.h>
#include <cstdint>
#include <memory>
#include <string>

namespace spikeloom::rtl {

/// Call it before a model is made, since an earlier run may have stopped the same context.
inline void prepare_verilator() {
  Verilated::traceEverOn(true);
  Verilated::fatalOnError(false);
  Verilated::gotFinish(false);
  Verilated::gotError(false);
}

/// The part of a `Block` or a `Device` that is the same for any output of Verilator.
template <typename Interface, typename Model, typename Waveform>
class VerilatedModel : public Interface {
 public:
  void finish() override { model_.final(); }

  void open_waveform(const std::string& path) override {
    constexpr int all_levels = 99;
    waveform_ = std::make_unique<Waveform>();
    model_.trace(waveform_.get(), all_levels);
    waveform_->open(path.c_str());
  }

  void dump(std::uint64_t femtoseconds) override { waveform_->dump(femtoseconds); }
  void close_waveform() override { waveform_->close(); }

 protected:
  Model& model() { return model_; }

 private:
  Model model_{"block"};
  std::unique_ptr<Waveform> waveform_;
};

}  // namespace spikeloom::rtl
