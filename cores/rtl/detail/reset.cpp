#include <vector>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class ResetDriver : public PinDriver {
 public:
  ResetDriver(const Pinout& pins, Connector& connector)
      : active_cycles_(pins.reset_cycles), recovery_cycles_(pins.recovery_cycles) {
    if (pins.reset_cycles == 0) {
      connector.fail("the pinout's reset_cycles is 0", "Give 1 or more, also without resets.");
    }
    for (const Pin& pin : pins.resets) {
      resets_.push_back(connector.line(pin, Direction::input, "a reset"));
    }
  }

  void start(const Script::Command& /*command*/) override { cycle_ = 0; }
  void drive() override { set_resets(cycle_ < active_cycles_); }
  bool sample(Response& /*response*/) override {
    return ++cycle_ == active_cycles_ + recovery_cycles_;
  }
  void release() override { set_resets(false); }

 private:
  void set_resets(bool is_active) const {
    for (const Wire& reset : resets_) {
      reset.set_active(is_active);
    }
  }

  std::vector<Wire> resets_;
  Cycles active_cycles_;
  Cycles recovery_cycles_;
  Cycles cycle_ = 0;
};

}  // namespace

std::unique_ptr<PinDriver> make_reset_driver(const Pinout& pins, Connector& connector) {
  return std::make_unique<ResetDriver>(pins, connector);
}

}  // namespace spikeloom::rtl
