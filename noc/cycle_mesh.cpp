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
#include <optional>
#include <set>
#include <stdexcept>

#include "base/fifo.hpp"
#include "noc/detail/drain.hpp"
#include "noc/detail/resequencer.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/payload.hpp"
#include "noc/wormhole.hpp"

namespace spikeloom {
namespace {

class CycleMesh : public Mesh, private Wormhole::Edge {
 public:
  SPIKELOOM_HAS_PROCESS(CycleMesh);

  CycleMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context), ends_(topology().tiles()), routers_(settings(), routes(), *this) {
    routers_.watch_buffers(context.watched_cycles.first, context.watched_cycles.second);
    if (routes().paths().can_reorder()) {
      resequencer_.emplace();
    }
    if (routes().paths().eras() > 1) {
      drain_.emplace(routes().paths());
    }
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

  std::vector<BufferLoad> buffer_loads() const override { return routers_.buffer_loads(); }

 private:
  struct InFlight {
    Payload payload;
    std::size_t destinations_left = 0;
  };

  /// A packet in its tile's output FIFO.
  struct Outgoing {
    Payload payload;
    Cycles sent = 0;
    std::size_t era = 0;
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
      mesh_.take_from(tile_, Payload(transaction), mesh_.cycle_after(delay));
      phase = tlm::END_REQ;
      return tlm::TLM_UPDATED;
    }

    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*transaction*/,
                                       tlm::tlm_phase& phase, sc_core::sc_time& delay) override {
      if (std::exchange(offered, {})) {
        const Cycles cycle = mesh_.cycle_after(delay);
        if (due.empty()) {
          mesh_.routers_.resume(tile_, cycle);
        } else {
          mesh_.reopened_.emplace(cycle, tile_);
        }
        mesh_.wake_in(cycle);
      }
      return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
    }

    Fifo<Outgoing> outgoing;
    Payload offered;    ///< To the tile, which has no room for it yet.
    Fifo<Payload> due;  ///< From the resequencer, to be offered next.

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
  std::uint32_t admit(const Payload& payload, std::size_t ends) {
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(in_flight_.size()));
      in_flight_.emplace_back();
    }
    const std::uint32_t packet = unused_.back();
    unused_.pop_back();
    in_flight_[packet] = {payload, ends};
    return packet;
  }

  /// How many tiles and links to other chips a route reaches on the chip of its source.
  std::size_t ends_of(RouteId id) {
    if (id.value() >= ends_by_route_.size()) {
      ends_by_route_.resize(id.value() + 1);
    }
    std::uint32_t& ends = ends_by_route_[id.value()];
    if (ends == 0) {
      const Route& route = routes()[id];
      ends = static_cast<std::uint32_t>(route.hops_between_chips == 0
                                            ? route.last_links.size()
                                            : count_ends(route, 0, route.copies));
    }
    return ends;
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

  void take_from(TileId tile, Payload payload, Cycles sent) {
    stamp(*payload, tile);
    draw_way(*payload, sent);
    const std::size_t era =
        drain_ ? drain_->note_sent(sent, routes()[payload->route].last_links.size()) : 0;
    Fifo<Outgoing>& outgoing = ends_[tile]->outgoing;
    outgoing.push({std::move(payload), sent, era});
    if (outgoing.size() == 1) {
      inject(outgoing.front());
    }
  }

  void inject(const Outgoing& packet) {
    const Message& message = *packet.payload;
    const Cycles cycle = std::max(packet.sent, open_cycle_);
    if (drain_ && !drain_->lets_in(packet.era)) {
      awaiting_drain_.push_back(message.sender);
      wake_in(std::max(drain_->next_opening().value_or(cycle), open_cycle_));
      return;
    }
    if (resequencer_) {
      resequencer_->note_sent(message, routes());
    }
    routers_.inject(admit(packet.payload, ends_of(message.route)), message.route,
                    message.size.flits, cycle);
    wake_in(cycle);
  }

  /// Before `cycle` is stepped, so that the waiting packets can start in it.
  void end_drains(Drain& drain, Cycles cycle) {
    open_cycle_ = cycle;
    while (drain.next_opening().value_or(Calendar::nothing_due) <= cycle) {
      drain.open_next_era();
      for (const TileId tile : std::exchange(awaiting_drain_, {})) {
        inject(ends_[tile]->outgoing.front());
      }
    }
  }

  Cycles next_cycle() const {
    Cycles next = routers_.next_cycle().value_or(Calendar::nothing_due);
    for (const auto& [link, inlet] : inlets_) {
      if (!inlet.is_sending && !inlet.waiting.empty()) {
        next = std::min(next, std::max(inlet.waiting.front().arrival, open_cycle_));
      }
    }
    if (!reopened_.empty()) {
      next = std::min(next, std::max(reopened_.begin()->first, open_cycle_));
    }
    if (const std::optional<Cycles> opening = drain_ ? drain_->next_opening() : std::nullopt) {
      next = std::min(next, std::max(*opening, open_cycle_));
    }
    return next;
  }

  void run_cycles() {
    is_running_ = true;
    Cycles cycle = now() / clock().period;
    Ticks quiet_until = 0;
    has_called_tiles_ = true;
    while (true) {
      if (drain_) {
        end_drains(*drain_, cycle);
      }
      open_cycle_ = cycle + 1;
      open_inlets(cycle);
      go_on_handing_over(cycle);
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
        const Route& route = routes()[entry.payload->route];
        const Branch& branch = route.branches[entry.branch];
        const std::size_t ends = count_ends(route, branch.first_child, branch.children);
        routers_.enter_chip(admit(entry.payload, ends), entry.payload->route, entry.branch,
                            entry.payload->size.flits, cycle);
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

  bool counts_hops_of(const Route& route) const override { return route.adapts; }

  void chose_link(std::uint32_t packet, LinkId link) override {
    watch_clock_at(clock().after_edge(open_cycle_ - 1));
    count_on_link(link, *in_flight_[packet].payload);
  }

  bool delivered(TileId tile, std::uint32_t packet, Cycles cycle) override {
    End& end = *ends_[tile];
    std::optional<Cycles> taken;
    if (resequencer_) {
      resequencer_->arrive(in_flight_[packet].payload, tile, end.due);
      taken = hand_over_due(tile, cycle);
    } else {
      taken = offer(end, in_flight_[packet].payload.transaction(), cycle);
    }
    if (taken && *taken > cycle) {
      routers_.resume(tile, *taken);
    }
    if (drain_) {
      drain_->note_delivered();
    }
    reach_end(packet);
    return taken == cycle;
  }

  /// Returns the cycle from which the tile has room for it, unless the tile cannot tell yet.
  std::optional<Cycles> offer(End& end, tlm::tlm_generic_payload& transaction, Cycles cycle) {
    const sc_core::sc_time arrival = delay_until(cycle * clock().period);
    sc_core::sc_time delay = arrival;
    const bool is_held =
        begin_request(*end.out.operator->(), transaction, delay) == tlm::TLM_ACCEPTED;
    has_called_tiles_ = true;
    if (is_held) {
      end.offered = Payload(transaction);
      return std::nullopt;
    }
    return delay == arrival ? cycle : cycle_after(delay);
  }

  /// Offers the first packet that the resequencer has let go, since a tile takes one in a cycle.
  /// `go_on_handing_over` offers the rest. Returns when the routers may deliver again, if known.
  std::optional<Cycles> hand_over_due(TileId tile, Cycles cycle) {
    End& end = *ends_[tile];
    if (end.due.empty()) {
      return cycle;
    }
    const Payload payload = end.due.pop();
    const std::optional<Cycles> taken = offer(end, payload.transaction(), cycle);
    if (taken && !end.due.empty()) {
      reopened_.emplace(*taken, tile);
      return std::nullopt;
    }
    return taken;
  }

  void go_on_handing_over(Cycles cycle) {
    while (!reopened_.empty() && reopened_.begin()->first <= cycle) {
      const TileId tile = reopened_.extract(reopened_.begin()).value().second;
      if (const std::optional<Cycles> taken = hand_over_due(tile, cycle + 1)) {
        routers_.resume(tile, *taken);
      }
    }
  }

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  Wormhole routers_;
  std::vector<InFlight> in_flight_;
  std::vector<std::uint32_t> unused_;
  std::vector<std::uint32_t> ends_by_route_;  ///< 0 until first used. It spares reading the route.
  std::map<LinkId, Inlet> inlets_;
  std::optional<Resequencer> resequencer_;
  /// The tiles that have room again from some cycle on, and more packets due.
  std::set<std::pair<Cycles, TileId>> reopened_;
  std::optional<Drain> drain_;
  std::vector<TileId> awaiting_drain_;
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
