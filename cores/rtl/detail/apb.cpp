// An APB requester. A transfer is a setup cycle, and then access cycles until the core is ready.

#include <fmt/core.h>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class ApbDriver : public PinDriver {
 public:
  ApbDriver(const Apb& pins, Connector& connector)
      : connector_(connector),
        select_(connector.line(pins.select, Direction::input, "PSEL")),
        enable_(connector.line(pins.enable, Direction::input, "PENABLE")),
        write_(connector.line(pins.write, Direction::input, "PWRITE")),
        address_(connector.word(pins.address, Direction::input, "PADDR")),
        write_data_(connector.word(pins.write_data, Direction::input, "PWDATA")),
        ready_(connector.optional_line(pins.ready, Direction::output, "PREADY")),
        error_(connector.optional_line(pins.error, Direction::output, "PSLVERR")) {
    if (!pins.read_data.name.empty()) {
      read_data_ = connector.word(pins.read_data, Direction::output, "PRDATA");
    }
  }

  void start(const Script::Command& command) override {
    const bool writes = command.action == Script::Action::write;
    if (!writes && !read_data_.exists()) {
      connector_.fail("the adapter reads over APB, but its pinout has no read_data",
                      "Name that pin.");
    }
    connector_.require_fit(command.address, address_.width(), address_.name());
    connector_.require_fit(command.value, write_data_.width(), write_data_.name());
    select_.set_active(true);
    write_.set_active(writes);
    address_.write(command.address);
    write_data_.write(command.value);
    is_set_up_ = false;
  }

  void drive() override { enable_.set_active(is_set_up_); }

  bool sample(Response& response) override {
    if (!std::exchange(is_set_up_, true) || (ready_.exists() && !ready_.is_active())) {
      return false;
    }
    if (!write_.is_active()) {
      response.readings.push_back(read_data_.read());
    }
    return true;
  }

  void release() override {
    select_.set_active(false);
    enable_.set_active(false);
  }

  bool waits_for_core() const override { return true; }
  std::string awaited() const override {
    return fmt::format("it has not ended {}, as {}", transfer(), ready_.describe());
  }
  std::string failure() const override {
    return error_.is_active() ? fmt::format("answered {} with {}", transfer(), error_.name()) : "";
  }

 private:
  std::string transfer() const {
    return fmt::format("the APB {} {:#x}", write_.is_active() ? "write to" : "read of",
                       address_.read());
  }

  const Connector& connector_;
  Wire select_;
  Wire enable_;
  Wire write_;
  Wire address_;
  Wire write_data_;
  Wire read_data_;
  Wire ready_;
  Wire error_;
  bool is_set_up_ = false;
};

}  // namespace

std::unique_ptr<PinDriver> make_apb_driver(const Apb& pins, Connector& connector) {
  return std::make_unique<ApbDriver>(pins, connector);
}

}  // namespace spikeloom::rtl
