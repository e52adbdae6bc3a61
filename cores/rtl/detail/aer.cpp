// Address events. The request rises, the acknowledge rises, the request falls, the acknowledge
// falls.

#include <fmt/core.h>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class AerDriver : public PinDriver {
 public:
  AerDriver(const Aer& pins, Connector& connector, BackPressure& stall)
      : connector_(connector),
        stall_(stall),
        request_(connector.line(pins.request, Direction::input, "the input's request")),
        acknowledge_(
            connector.line(pins.acknowledge, Direction::output, "the input's acknowledge")),
        address_(connector.bus(pins.address, Direction::input, "the input's address")),
        address_name_(address_.name()) {}

  void start(const Script::Command& command) override {
    connector_.require_fit(command.value, address_.width(), address_name_);
    address_.write(command.value);
    phase_ = Phase::setting_up;
  }

  void drive() override { request_.set_active(phase_ == Phase::requesting); }

  bool sample(Response& /*response*/) override {
    const bool is_acknowledged = acknowledge_.is_active();
    if (phase_ == Phase::setting_up && !is_acknowledged && !stall_.holds_up()) {
      phase_ = Phase::requesting;
    } else if (phase_ == Phase::requesting && is_acknowledged && !stall_.holds_up()) {
      phase_ = Phase::returning;
    }
    return phase_ == Phase::returning && !is_acknowledged;
  }

  void release() override { request_.set_active(false); }

  bool waits_for_core() const override { return true; }
  std::string awaited() const override {
    return fmt::format("it has not {} the event {:#x}, as {} and {}",
                       phase_ == Phase::returning ? "ended the handshake of" : "acknowledged",
                       address_.read(), request_.describe(), acknowledge_.describe());
  }

 private:
  /// The address is there a cycle before the request, for a core that latches it on that edge.
  enum class Phase : std::uint8_t { setting_up, requesting, returning };

  const Connector& connector_;
  BackPressure& stall_;
  Wire request_;
  Wire acknowledge_;
  WireBundle address_;
  std::string address_name_;
  Phase phase_ = Phase::setting_up;
};

class AerReceiver : public EventReceiver {
 public:
  AerReceiver(const Aer& pins, Connector& connector, BackPressure& stall)
      : stall_(stall),
        request_(connector.line(pins.request, Direction::output, "the output's request")),
        acknowledge_(
            connector.line(pins.acknowledge, Direction::input, "the output's acknowledge")),
        address_(connector.bus(pins.address, Direction::output, "the output's address")) {
    acknowledge_.set_active(false);
  }

  void drive() override { acknowledge_.set_active(acknowledges_); }

  std::optional<std::uint64_t> sample() override {
    if (request_.is_active() == acknowledges_ || stall_.holds_up()) {
      return std::nullopt;
    }
    acknowledges_ = !acknowledges_;
    return acknowledges_ ? std::optional(address_.read()) : std::nullopt;
  }

  bool is_active() const override { return request_.is_active() || acknowledge_.is_active(); }
  std::string describe() const override { return request_.describe(); }

 private:
  BackPressure& stall_;
  Wire request_;
  Wire acknowledge_;
  WireBundle address_;
  bool acknowledges_ = false;
};

}  // namespace

std::unique_ptr<PinDriver> make_aer_driver(const Aer& pins, Connector& connector,
                                           BackPressure& stall) {
  return std::make_unique<AerDriver>(pins, connector, stall);
}

std::unique_ptr<EventReceiver> make_aer_receiver(const Aer& pins, Connector& connector,
                                                 BackPressure& stall) {
  return std::make_unique<AerReceiver>(pins, connector, stall);
}

}  // namespace spikeloom::rtl
