#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "base/clock.hpp"
#include "noc/payload.hpp"
#include "noc/terminal.hpp"

namespace spikeloom {

/// A tile's input and output FIFOs, behind its sockets. It hides the timing level from the tile.
class Port : public Terminal {
 public:
  struct Arrival {
    Payload payload;
    Ticks time = 0;
  };

  /// `wake` is called whenever the tile may be able to go on.
  explicit Port(std::function<void()> wake) : wake_(std::move(wake)) {}

  /// Sends at `time`, which may be ahead of the kernel's.
  void send(const Payload& payload, Ticks time);

  bool has_input() const { return !input_.empty(); }
  Arrival take();

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override;

 private:
  std::function<void()> wake_;
  std::deque<Arrival> input_;
};

}  // namespace spikeloom
