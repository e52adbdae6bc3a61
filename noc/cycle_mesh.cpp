// The wormhole routers behind TLM-2.0 non-blocking sockets. In both directions a packet is one
// transaction of the base protocol. Its target either completes it at once, or accepts it and sends
// BEGIN_RESP when it can take another; that wait is the back-pressure.

#include <stdexcept>

#include <deque>
#include <map>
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
    SC_METHOD(run_cycle);
    sensitive << due_;
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

  void enter(Crossing crossing) override {
    due_.notify(delay_until(clock().after_edge(crossing.arrival)));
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
      if (phase != tlm::BEGIN_REQ || injecting || delay != sc_core::SC_ZERO_TIME) {
        throw std::logic_error("a tile must send one packet at a time, at the kernel's time");
      }
      injecting = Payload(transaction);
      mesh_.stamp(*injecting, tile_);
      mesh_.inject(injecting);
      return tlm::TLM_ACCEPTED;
    }

    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*transaction*/,
                                       tlm::tlm_phase& phase,
                                       sc_core::sc_time& /*delay*/) override {
      if (std::exchange(offered, {})) {
        mesh_.routers_.resume(tile_, mesh_.wake_in_open_cycle());
      }
      return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
    }

    Payload injecting;
    Payload offered;  ///< To the tile, which has no room for it yet.

   private:
    CycleMesh& mesh_;
    TileId tile_;
  };

  /// Returns the first cycle that has not run yet.
  Cycles wake_in_open_cycle() {
    const Cycles cycle = clock().cycle_at(now());
    due_.notify(delay_until(clock().after_edge(cycle)));
    return cycle;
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

  void inject(const Payload& payload) {
    charge(*payload);
    routers_.inject(admit(payload, 0, routes()[payload->route].copies), payload->route,
                    payload->size.flits, wake_in_open_cycle());
  }

  void run_cycle() {
    const Cycles cycle = now() / clock().period;
    open_inlets(cycle);
    routers_.step(cycle);
    if (const std::optional<Cycles> next = routers_.next_cycle()) {
      due_.notify(delay_until(clock().after_edge(*next)));
    }
    for (const auto& [link, inlet] : inlets_) {
      if (!inlet.is_sending && !inlet.waiting.empty()) {
        due_.notify(
            delay_until(clock().after_edge(std::max(inlet.waiting.front().arrival, cycle + 1))));
      }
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
    const Payload payload = std::exchange(ends_[tile]->injecting, {});
    payload.transaction().set_response_status(tlm::TLM_OK_RESPONSE);
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay = delay_until((cycle + 1) * clock().period);
    ends_[tile]->in->nb_transport_bw(payload.transaction(), phase, delay);
  }

  bool delivered(TileId tile, std::uint32_t packet, Cycles cycle) override {
    InFlight& flight = in_flight_[packet];
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time delay = delay_until(cycle * clock().period);
    const bool is_taken = ends_[tile]->out->nb_transport_fw(flight.payload.transaction(), phase,
                                                            delay) != tlm::TLM_ACCEPTED;
    if (!is_taken) {
      ends_[tile]->offered = flight.payload;
    }
    reach_end(packet);

    return is_taken;
  }

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  Wormhole routers_;
  std::vector<InFlight> in_flight_;
  std::vector<std::uint32_t> unused_;
  std::map<LinkId, Inlet> inlets_;
  sc_core::sc_event due_;
};

}  // namespace

std::unique_ptr<Mesh> make_cycle_mesh(const MeshContext& context) {
  return std::make_unique<CycleMesh>("mesh", context);
}

}  // namespace spikeloom
