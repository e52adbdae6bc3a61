// An SPI controller. A bit is two half periods, and the clock is active in the second. A frame ends
// with two more: one with the clock at rest, and one with the core deselected.

#include <fmt/core.h>

#include "cores/rtl/detail/transactors.hpp"

namespace spikeloom::rtl {
namespace {

class SpiDriver : public PinDriver {
 public:
  SpiDriver(const Spi& pins, Connector& connector)
      : connector_(connector),
        format_(pins),
        clock_(connector.line(pins.clock, Direction::input, "the SPI clock")),
        mosi_(connector.line(pins.mosi, Direction::input, "MOSI")),
        miso_(connector.optional_line(pins.miso, Direction::output, "MISO")),
        select_(connector.optional_line(pins.select, Direction::input, "the SPI select")) {
    if (pins.mode < 0 || pins.mode > 3 || pins.word_bits < 1 || pins.word_bits > 64 ||
        pins.divider < 2 || pins.divider % 2 != 0) {
      connector.fail(fmt::format("the pinout has SPI mode {}, words of {} bits and a divider of {}",
                                 pins.mode, pins.word_bits, pins.divider),
                     "Give a mode from 0 to 3, from 1 to 64 bits, and an even divider from 2. A "
                     "longer frame is several words of spi_frame.");
    }
  }

  void start(const Script::Command& command) override {
    connector_.require_fit(command.value, format_.word_bits, mosi_.name());
    if (command.action == Script::Action::spi_read && !miso_.exists()) {
      connector_.fail("the adapter reads over SPI, but its pinout has no MISO", "Name that pin.");
    }
    command_ = command;
    half_ = 0;
    cycle_ = 0;
    reading_ = 0;
  }

  void drive() override {
    const int data_halves = 2 * format_.word_bits;
    select_.set_active(half_ <= data_halves);
    set_clock(half_ < data_halves && half_ % 2 == 1);
    if (is_before_sampling_edge()) {
      mosi_.write(command_.value >> bit() & 1);
    }
  }

  bool sample(Response& response) override {
    if (++cycle_ < format_.divider / 2) {
      return false;
    }
    if (is_before_sampling_edge()) {
      reading_ |= miso_.read() << bit();
    }
    cycle_ = 0;
    const bool is_done = ++half_ == 2 * format_.word_bits + (command_.continues_frame ? 0 : 2);
    if (is_done && command_.action == Script::Action::spi_read) {
      response.readings.push_back(reading_);
    }
    return is_done;
  }

  /// Within a frame, the next word selects the core again before it can notice.
  void release() override {
    select_.set_active(false);
    set_clock(false);
  }

 private:
  void set_clock(bool is_active) const { clock_.set_active(is_active != (format_.mode >= 2)); }
  bool is_before_sampling_edge() const {
    return half_ < 2 * format_.word_bits && half_ % 2 == format_.mode % 2;
  }
  int bit() const { return format_.is_lsb_first ? half_ / 2 : format_.word_bits - 1 - half_ / 2; }

  const Connector& connector_;
  Spi format_;
  Wire clock_;
  Wire mosi_;
  Wire miso_;
  Wire select_;

  Script::Command command_;
  int half_ = 0;
  int cycle_ = 0;  ///< Within that half period.
  std::uint64_t reading_ = 0;
};

}  // namespace

std::unique_ptr<PinDriver> make_spi_driver(const Spi& pins, Connector& connector) {
  return std::make_unique<SpiDriver>(pins, connector);
}

}  // namespace spikeloom::rtl
