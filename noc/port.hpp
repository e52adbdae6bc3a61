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
  /// Told of each message that is lost so. May be empty.
  std::function<void(const Message&)> on_drop;
  /// If given, input notifies this at `cycle`, and does not wake the tile.
  sc_core::sc_event* input_event = nullptr;
  /// If given, it says at `fast` until when the input so far keeps the tile from taking more.
  std::function<Ticks()> busy_until{};
  /// For a tile that calls `take_ahead`: its clock, and how it takes a message that arrives while
  /// the port `is_direct`. That returns the tile's time afterwards.
  Clock clock{};
  std::function<Ticks(tlm::tlm_generic_payload&, Ticks arrival)> take_directly{};
  /// If given, it is told at `cycle` when each message has left the output FIFO.
  std::function<void(const Message&, Ticks left)> on_departure{};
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

  /// If there is none now, the tile is woken when there is.
  virtual bool has_room(std::uint64_t flits) const = 0;
  virtual void send(const Payload& payload, Ticks time) = 0;

  virtual bool has_input() = 0;
  virtual Arrival take() = 0;

  // A tile need not wait for the kernel where nothing that could yet happen would change what it
  // does. It saves the host an event for each packet, and no time in the model changes.

  /// Whether there is sure to be room at `time`, so that the tile may `send` for then.
  virtual bool has_room_at(std::uint64_t /*flits*/, Ticks /*time*/) const { return false; }
  /// For a tile that has nothing to do from `time` on but take input: the next, even if it has yet
  /// to arrive. If there is none, the payload is empty and the port becomes direct.
  virtual Arrival take_ahead(Ticks /*time*/) { return {}; }
  /// A direct port does not queue a message. It calls the tile with it as soon as the mesh
  /// delivers.
  bool is_direct() const { return is_direct_; }
  void set_direct(bool is_direct) { is_direct_ = is_direct; }

  /// While it wakes the tile: how long ago the input that it wakes for began to arrive.
  Ticks lateness() const { return lateness_; }
  virtual std::uint64_t dropped_packets() const { return 0; }

  // Released names, which compat/ defines. No increment waits here.
  struct Increment {
    Ticks time = 0;
    std::uint32_t neuron = 0;
    TileId sender;
    Step step = 0;
  };
  std::vector<Increment>& increments();

 protected:
  explicit Port(const sc_core::sc_module_name& name) : sc_module(name) {}
  void set_lateness(Ticks lateness) { lateness_ = lateness; }

 private:
  Ticks lateness_ = 0;
  bool is_direct_ = false;
};

/// `wake` is called whenever the tile may be able to go on.
std::unique_ptr<Port> make_port(Timing timing, const PortSettings& settings,
                                std::function<void()> wake);

}  // namespace spikeloom
