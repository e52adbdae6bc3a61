// The wormhole routers behind TLM-2.0 non-blocking sockets. In both directions a packet is one
// transaction of the base protocol.
//
// The mesh ends a tile's request at once, and sends BEGIN_RESP when the packet has left the tile.
// A tile completes a request with the time at which it has room for the packet. If it cannot tell
// yet, it accepts it and sends BEGIN_RESP later. That wait is the back-pressure.
//
// All these times are annotations, so the mesh steps on ahead of the kernel for as long as no other
// process has anything to do.

#include <deque>
#include <map>
#include <stdexcept>

#include "base/fifo.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/payload.hpp"
#include "noc/wormhole.hpp"

namespace spikeloom {
namespace {

class CycleMesh : public Mesh, private Wormhole::Edge {
 public:
  SC_HAS_PROCESS(CycleMesh);

  CycleMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context), ends_(topology().tiles()), routers_(settings(), routes(), *this) {
    for (const TileId tile : context.tiles) {
      ends_[tile] = std::make_unique<End>(*this, tile);
    }
    SC_METHOD(run_cycles);
    sensitive << due_;
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

  void enter(Crossing crossing) override {
    wake_in(crossing.arrival);
    Inlet& inlet = inlets_[crossing.link];
    inlet.waiting.push_back(std::move(crossing));
  }

  std::vector<TileId> blocking_tiles() const override {
    std::vector<TileId> tiles;
    for (const TileId tile : ends_.ids()) {
      if (ends_[tile] && ends_[tile]->offered) {
        tiles.push_back(tile);
      }
    }
    return tiles;
  }

 private:
  struct InFlight {
    Payload payload;
    std::size_t destinations_left = 0;
  };

  /// A packet in its tile's output FIFO.
  struct Outgoing {
    Payload payload;
    Cycles sent = 0;
  };

  /// The buffer at the end of a link from another chip.
  struct Inlet {
    std::deque<Crossing> waiting;
    bool is_sending = false;
  };

  class End : public Terminal {
   public:
    End(CycleMesh& mesh, TileId tile) : mesh_(mesh), tile_(tile) {}

    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) override {
      if (phase == tlm::END_RESP) {
        return tlm::TLM_COMPLETED;
      }
      if (phase != tlm::BEGIN_REQ) {
        throw std::logic_error("a tile has broken the base protocol");
      }
      Payload payload(transaction);
      mesh_.stamp(*payload, tile_);
      outgoing.push({std::move(payload), mesh_.cycle_after(delay)});
      if (outgoing.size() == 1) {
        mesh_.inject(outgoing.front());
      }
      phase = tlm::END_REQ;
      return tlm::TLM_UPDATED;
    }

    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*transaction*/,
                                       tlm::tlm_phase& phase, sc_core::sc_time& delay) override {
      if (std::exchange(offered, {})) {
        const Cycles cycle = mesh_.cycle_after(delay);
        mesh_.routers_.resume(tile_, cycle);
        mesh_.wake_in(cycle);
      }
      return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
    }

    Fifo<Outgoing> outgoing;
    Payload offered;  ///< To the tile, which has no room for it yet.

   private:
    CycleMesh& mesh_;
    TileId tile_;
  };

  Cycles cycle_after(const sc_core::sc_time& delay) const {
    return clock().cycle_at(now() + delay.value());
  }

  void wake_in(Cycles cycle) {
    if (!is_running_) {
      due_.notify(delay_until(clock().after_edge(cycle)));
    }
  }

  /// Gives a packet a number, for as long as it is on this chip.
  std::uint32_t admit(const Payload& payload, std::uint32_t first_branch, std::uint32_t branches) {
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(in_flight_.size()));
      in_flight_.emplace_back();
    }
    const std::uint32_t packet = unused_.back();
    unused_.pop_back();
    const Route& route = routes()[payload->route];
    in_flight_[packet] = {payload, route.hops_between_chips == 0
                                       ? route.last_links.size()
                                       : count_ends(route, first_branch, branches)};
    return packet;
  }

  static std::size_t count_ends(const Route& route, std::uint32_t first, std::uint32_t count) {
    std::size_t ends = 0;
    for (const Branch& branch : std::span(route.branches).subspan(first, count)) {
      ends += branch.joins_chips || branch.children == 0
                  ? 1
                  : count_ends(route, branch.first_child, branch.children);
    }
    return ends;
  }

  void reach_end(std::uint32_t packet) {
    if (--in_flight_[packet].destinations_left == 0) {
      in_flight_[packet].payload = {};
      unused_.push_back(packet);
    }
  }

  void inject(const Outgoing& packet) {
    const Message& message = *packet.payload;
    const Cycles cycle = std::max(packet.sent, open_cycle_);
    routers_.inject(admit(packet.payload, 0, routes()[message.route].copies), message.route,
                    message.size.flits, cycle);
    wake_in(cycle);
  }

  Cycles next_cycle() const {
    Cycles next = routers_.next_cycle().value_or(Calendar::nothing_due);
    for (const auto& [link, inlet] : inlets_) {
      if (!inlet.is_sending && !inlet.waiting.empty()) {
        next = std::min(next, std::max(inlet.waiting.front().arrival, open_cycle_));
      }
    }
    return next;
  }

  void run_cycles() {
    is_running_ = true;
    Cycles cycle = now() / clock().period;
    Ticks quiet_until = 0;
    has_called_tiles_ = true;
    while (true) {
      open_cycle_ = cycle + 1;
      open_inlets(cycle);
      routers_.step(cycle);
      if (std::exchange(has_called_tiles_, false)) {
        quiet_until = Kernel::quiet_until();
      }
      cycle = next_cycle();
      if (cycle == Calendar::nothing_due || clock().after_edge(cycle) >= quiet_until) {
        break;
      }
    }
    is_running_ = false;
    if (cycle != Calendar::nothing_due) {
      wake_in(cycle);
    }
  }

  void open_inlets(Cycles cycle) {
    for (auto& [link, inlet] : inlets_) {
      if (!inlet.is_sending && !inlet.waiting.empty() && inlet.waiting.front().arrival <= cycle) {
        const Crossing& entry = inlet.waiting.front();
        const Branch& branch = routes()[entry.payload->route].branches[entry.branch];
        routers_.enter_chip(admit(entry.payload, branch.first_child, branch.children),
                            entry.payload->route, entry.branch, entry.payload->size.flits, cycle);
        inlet.waiting.pop_front();
        inlet.is_sending = true;
      }
    }
  }

  void entered_chip(LinkId link, Cycles /*cycle*/) override { inlets_[link].is_sending = false; }

  void left_chip(std::uint32_t packet, std::uint32_t branch, Cycles cycle) override {
    const Payload& payload = in_flight_[packet].payload;
    cross(payload, routes()[payload->route].branches[branch].link, branch, cycle);
    reach_end(packet);
  }

  void injected(TileId tile, Cycles cycle) override {
    End& end = *ends_[tile];
    const Payload payload = end.outgoing.pop().payload;
    charge_at(*payload, clock().after_edge(cycle));
    if (!end.outgoing.empty()) {
      end.outgoing[std::min<std::size_t>(end.outgoing.size() - 1, 1)].payload.prefetch();
      inject(end.outgoing.front());
    }
    payload.transaction().set_response_status(tlm::TLM_OK_RESPONSE);
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay = delay_until((cycle + 1) * clock().period);
    end.in->nb_transport_bw(payload.transaction(), phase, delay);
    has_called_tiles_ = true;
  }

  bool delivered(TileId tile, std::uint32_t packet, Cycles cycle) override {
    End& end = *ends_[tile];
    tlm::tlm_generic_payload& transaction = in_flight_[packet].payload.transaction();
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    const sc_core::sc_time arrival = delay_until(cycle * clock().period);
    sc_core::sc_time delay = arrival;
    const bool is_held = end.out->nb_transport_fw(transaction, phase, delay) == tlm::TLM_ACCEPTED;
    has_called_tiles_ = true;
    if (is_held) {
      end.offered = Payload(transaction);
    } else if (delay > arrival) {
      routers_.resume(tile, cycle_after(delay));
    }
    reach_end(packet);
    return !is_held && delay == arrival;
  }

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  Wormhole routers_;
  std::vector<InFlight> in_flight_;
  std::vector<std::uint32_t> unused_;
  std::map<LinkId, Inlet> inlets_;
  Cycles open_cycle_ = 0;  ///< The first that has not been stepped.
  bool is_running_ = false;
  /// Since the kernel was last asked for its next event. A tile may have set an earlier one.
  bool has_called_tiles_ = false;
  sc_core::sc_event due_;
};

}  // namespace

std::unique_ptr<Mesh> make_cycle_mesh(const MeshContext& context) {
  return std::make_unique<CycleMesh>("mesh", context);
}

}  // namespace spikeloom
