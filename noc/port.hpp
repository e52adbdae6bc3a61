#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <memory>

#include "base/clock.hpp"
#include "noc/payload.hpp"
#include "noc/terminal.hpp"
#include "noc/timing.hpp"

namespace spikeloom {

struct PortSettings {
  std::uint64_t input_flits = std::numeric_limits<std::uint32_t>::max();
  std::uint64_t output_flits = std::numeric_limits<std::uint32_t>::max();
  /// Whether spikes that find the input FIFO full are lost, instead of waiting in the mesh.
  bool drops = false;
};

/// A tile's input and output FIFOs, behind its sockets. It hides the timing level from the tile,
/// which keeps a time of its own that may be ahead of the kernel's.
class Port : public sc_core::sc_module, public Terminal {
 public:
  struct Arrival {
    Payload payload;
    Ticks time = 0;
  };

  /// Whether the tile may use the FIFOs at `time`. If not, it is woken when it may.
  virtual bool is_open_at(Ticks time) = 0;

  virtual bool has_room(std::uint64_t flits) const = 0;
  virtual void send(const Payload& payload, Ticks time) = 0;

  virtual bool has_input() = 0;
  virtual Arrival take() = 0;

  struct Increment {
    Ticks time = 0;
    std::uint32_t neuron = 0;
    TileId sender;
    Step step = 0;  ///< The same for all that wait together.
  };
  /// Increments cause no output, so at `fast` they wait here without waking the tile.
  std::vector<Increment>& increments() { return increments_; }

  virtual std::uint64_t dropped_packets() const { return 0; }

 protected:
  explicit Port(const sc_core::sc_module_name& name) : sc_module(name) {}

 private:
  std::vector<Increment> increments_;
};

/// `wake` is called whenever the tile may be able to go on.
std::unique_ptr<Port> make_port(Timing timing, const PortSettings& settings,
                                std::function<void()> wake);

}  // namespace spikeloom
