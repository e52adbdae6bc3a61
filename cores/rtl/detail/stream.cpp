// Valid and ready. A word that has been offered stays until it is taken.

#include <fmt/core.h>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class StreamDriver : public PinDriver {
 public:
  StreamDriver(const Stream& pins, Connector& connector, BackPressure& stall)
      : connector_(connector),
        stall_(stall),
        valid_(connector.line(pins.valid, Direction::input, "the input's valid")),
        ready_(connector.optional_line(pins.ready, Direction::output, "the input's ready")),
        data_(connector.bus(pins.data, Direction::input, "the input's data")),
        data_name_(data_.name()) {}

  void start(const Script::Command& command) override {
    connector_.require_fit(command.value, data_.width(), data_name_);
    word_ = command.value;
  }

  void drive() override {
    if (!valid_.is_active() && !stall_.holds_up()) {
      valid_.set_active(true);
      data_.write(word_);
    }
  }

  bool sample(Response& /*response*/) override {
    return valid_.is_active() && (!ready_.exists() || ready_.is_active());
  }

  void release() override { valid_.set_active(false); }

  bool waits_for_core() const override { return true; }
  std::string awaited() const override { return fmt::format("it has not taken {:#x}", word_); }

 private:
  const Connector& connector_;
  BackPressure& stall_;
  Wire valid_;
  Wire ready_;
  WireBundle data_;
  std::string data_name_;
  std::uint64_t word_ = 0;
};

class StreamReceiver : public EventReceiver {
 public:
  StreamReceiver(const Stream& pins, Connector& connector, BackPressure& stall)
      : stall_(stall),
        valid_(connector.line(pins.valid, Direction::output, "the output's valid")),
        ready_(connector.optional_line(pins.ready, Direction::input, "the output's ready")),
        data_(connector.bus(pins.data, Direction::output, "the output's data")) {
    ready_.set_active(false);
  }

  void drive() override { ready_.set_active(!stall_.holds_up()); }

  std::optional<std::uint64_t> sample() override {
    const bool moves = valid_.is_active() && (!ready_.exists() || ready_.is_active());
    return moves ? std::optional(data_.read()) : std::nullopt;
  }

  bool is_active() const override { return valid_.is_active(); }
  std::string describe() const override { return valid_.describe(); }

 private:
  BackPressure& stall_;
  Wire valid_;
  Wire ready_;
  WireBundle data_;
};

}  // namespace

std::unique_ptr<PinDriver> make_stream_driver(const Stream& pins, Connector& connector,
                                              BackPressure& stall) {
  return std::make_unique<StreamDriver>(pins, connector, stall);
}

std::unique_ptr<EventReceiver> make_stream_receiver(const Stream& pins, Connector& connector,
                                                    BackPressure& stall) {
  return std::make_unique<StreamReceiver>(pins, connector, stall);
}

}  // namespace spikeloom::rtl
