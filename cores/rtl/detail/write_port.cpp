#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class WritePortDriver : public PinDriver {
 public:
  WritePortDriver(const WritePort& pins, Connector& connector)
      : connector_(connector),
        enable_(connector.line(pins.enable, Direction::input, "the write port's enable")),
        address_(connector.word(pins.address, Direction::input, "the write port's address")),
        data_(connector.word(pins.data, Direction::input, "the write port's data")) {}

  void start(const Script::Command& command) override {
    if (command.action == Script::Action::read) {
      connector_.fail("the adapter reads a register, but its pinout has only a write port",
                      "Read over APB or SPI.");
    }
    connector_.require_fit(command.address, address_.width(), address_.name());
    connector_.require_fit(command.value, data_.width(), data_.name());
    address_.write(command.address);
    data_.write(command.value);
  }

  void drive() override { enable_.set_active(true); }
  bool sample(Response& /*response*/) override { return true; }
  void release() override { enable_.set_active(false); }

 private:
  const Connector& connector_;
  Wire enable_;
  Wire address_;
  Wire data_;
};

}  // namespace

std::unique_ptr<PinDriver> make_write_port_driver(const WritePort& pins, Connector& connector) {
  return std::make_unique<WritePortDriver>(pins, connector);
}

}  // namespace spikeloom::rtl
