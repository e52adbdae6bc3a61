// A transactor speaks one protocol on some pins. A cycle starts at the clock's falling edge, where
// it drives the core's inputs. It samples the outputs just before the rising edge.

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/random.hpp"
#include "cores/rtl/detail/wires.hpp"
#include "cores/rtl/script.hpp"

namespace spikeloom::rtl {

/// Holds the event ports up at random, as a busy neighbour would.
class BackPressure {
 public:
  explicit BackPressure(RandomStream random) : random_(random) {}

  void set_chance(double chance) { chance_ = chance; }
  bool holds_up() { return chance_ > 0 && random_.chance(chance_); }

 private:
  RandomStream random_;
  double chance_ = 0;
};

/// Carries out one command of a script at a time, in one cycle or more.
class PinDriver {
 public:
  virtual ~PinDriver() = default;

  virtual void start(const Script::Command& command) = 0;
  virtual void drive() = 0;
  /// Returns whether the command is done.
  virtual bool sample(Response& response) = 0;
  /// Puts its pins to rest, before the first command and after each.
  virtual void release() = 0;

  /// What the core has yet to do, as in "it has not taken 0x5". Empty if it waits only for time.
  virtual std::string awaited() const { return ""; }
  virtual bool waits_for_core() const { return false; }
  /// What the core did wrong in the command that is done. Empty if nothing.
  virtual std::string failure() const { return ""; }
};

/// Takes the core's output events, whatever else goes on.
class EventReceiver {
 public:
  virtual ~EventReceiver() = default;

  virtual void drive() = 0;
  virtual std::optional<std::uint64_t> sample() = 0;
  /// Whether an event is offered, or its handshake is not over.
  virtual bool is_active() const = 0;
  /// The level of the pin on which the core offers events.
  virtual std::string describe() const = 0;
};

// The connector and the back-pressure must outlive them.
std::unique_ptr<PinDriver> make_aer_driver(const Aer& pins, Connector& connector,
                                           BackPressure& stall);
std::unique_ptr<EventReceiver> make_aer_receiver(const Aer& pins, Connector& connector,
                                                 BackPressure& stall);
std::unique_ptr<PinDriver> make_stream_driver(const Stream& pins, Connector& connector,
                                              BackPressure& stall);
std::unique_ptr<EventReceiver> make_stream_receiver(const Stream& pins, Connector& connector,
                                                    BackPressure& stall);
std::unique_ptr<PinDriver> make_spi_driver(const Spi& pins, Connector& connector);
std::unique_ptr<PinDriver> make_apb_driver(const Apb& pins, Connector& connector);
std::unique_ptr<PinDriver> make_write_port_driver(const WritePort& pins, Connector& connector);
std::unique_ptr<PinDriver> make_reset_driver(const Pinout& pins, Connector& connector);

}  // namespace spikeloom::rtl
