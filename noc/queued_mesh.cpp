// The loosely timed mesh for cores with bounded queues. Whole packets move from buffer to buffer as
// far as there is room, and carry the time of their hops with them. So only two things are events:
// a packet is ready to leave its tile, and a tile is ready to take one.
//
// A tile says how long a packet keeps it busy through the delay that it returns. It does not wait
// for its own packets; the mesh puts its later ones off instead.

#include <algorithm>
#include <bit>
#include <deque>
#include <optional>
#include <queue>

#include "noc/detail/drain.hpp"
#include "noc/detail/resequencer.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"

namespace spikeloom {
namespace {

class QueuedMesh : public Mesh {
 public:
  SPIKELOOM_HAS_PROCESS(QueuedMesh);

  QueuedMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context),
        ends_(topology().tiles()),
        queues_((1 + topology().virtual_channels()) * topology().links()),
        link_free_(topology().links()),
        drain_(routes().paths()) {
    if (routes().paths().can_reorder()) {
      resequencer_.emplace();
    }
    const auto longest = static_cast<std::int64_t>(settings().packet.longest_flits());
    buffer_packets_ = std::max<std::int64_t>(settings().buffer_flits / longest, 1);
    for (const TileId tile : context.tiles) {
      ends_[tile] = std::make_unique<LooseTerminal>(*this, tile);
    }
    for (const auto& [tile, packets] : context.queue_packets) {
      queue(topology().injection(tile).value()).capacity +=
          std::min(packets, settings().output_fifo_flits / longest);
      queue(topology().ejection(tile).value()).capacity +=
          std::min(packets, settings().input_fifo_flits / longest);
    }
    SC_METHOD(run_due_events);
    sensitive << event_due_;
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

  void enter(Crossing crossing) override {
    draw_way(*crossing.payload, crossing.arrival);
    const Route& route = routes()[crossing.payload->route];
    Packet packet{std::move(crossing.payload), 0, route.copies, crossing.arrival};
    packet.era = drain_.note_sent(crossing.arrival, route.last_links.size());
    if (topology().is_hop(crossing.link)) {
      packet.first_child = route.branches[crossing.branch].first_child;
      packet.children = route.branches[crossing.branch].children;
    } else {
      packet.work_before = clock().cycle_at(packet.payload->work_before);
    }
    const QueueId id = inlet_of(crossing.link);
    Queue& inlet = queue(id);
    inlet.packets.push_back(std::move(packet));
    if (inlet.packets.size() == 1) {
      schedule(id, inlet.front_ready());
    }
  }

  Cycles stalled_cycles(TileId tile) const override {
    const std::unique_ptr<Queue>& inlet = queues_[inlet_of(topology().injection(tile))];
    return inlet ? inlet->stalled : 0;
  }

 private:
  /// A link's number stands for the buffer at its end. After those come the inlets: what waits,
  /// without a limit, to enter a chip from a tile or from another chip. Then come the buffers of
  /// further virtual channels.
  using QueueId = std::uint32_t;

  struct Packet {
    Payload payload;
    // The branches of its route that it has yet to take from here.
    std::uint32_t first_child = 0;
    std::uint32_t children = 0;
    Cycles arrival = 0;
    Cycles work_before = 0;
    std::size_t era = 0;
  };

  struct Queue {
    std::deque<Packet> packets;
    std::int64_t capacity = 0;
    /// When an inlet's last packet left, or when a tile can take its next.
    Cycles front_free = 0;
    Cycles stalled = 0;
    std::vector<QueueId> waiting;  ///< For room in it, in turn.

    Cycles front_ready() const {
      return std::max(packets.front().arrival, front_free + packets.front().work_before);
    }
  };

  QueueId inlet_of(LinkId link) const { return topology().links() + link.value(); }

  /// The virtual channels that a branch may take act as one buffer.
  QueueId buffer_of(const Branch& branch) const {
    const int first = std::countr_zero(branch.channels);
    return (first == 0 ? 0 : first + 1) * topology().links() + branch.link.value();
  }

  Queue& queue(QueueId id) {
    if (!queues_[id]) {
      queues_[id] = std::make_unique<Queue>(Queue{.capacity = buffer_packets_});
    }
    return *queues_[id];
  }

  void schedule(QueueId id, Cycles cycle) {
    events_.emplace(cycle, id);
    if (!is_running_) {
      event_due_.notify(delay_until(clock().after_edge(cycle)));
    }
  }

  /// It runs a little ahead of the kernel while no other process has anything to do.
  bool may_run(Cycles cycle) const {
    constexpr Cycles furthest_ahead = 1024;
    const Ticks time = clock().after_edge(cycle);
    return time <= now() ||
           (time - now() < furthest_ahead * clock().period && time < Kernel::quiet_until());
  }

  void run_due_events() {
    is_running_ = true;
    while (!events_.empty() && may_run(events_.top().first)) {
      const auto [cycle, id] = events_.top();
      events_.pop();
      cycle_ = cycle;
      movable_.assign(1, id);
      // NOLINTNEXTLINE(modernize-loop-convert): moving packets makes more queues movable.
      for (std::size_t next = 0; next < movable_.size(); ++next) {
        move_on(movable_[next]);
      }
      end_drain();
    }
    is_running_ = false;
    if (!events_.empty()) {
      event_due_.notify(delay_until(clock().after_edge(events_.top().first)));
    }
  }

  /// Once the mesh has drained, the packets of the next era set out.
  void end_drain() {
    while (drain_.next_opening() && !awaiting_drain_.empty() && drain_.next_opening() <= cycle_) {
      drain_.open_next_era();
      for (const QueueId id : std::exchange(awaiting_drain_, {})) {
        schedule(id, cycle_);
      }
    }
  }

  /// Until the queue is empty, or its first packet has to wait for its time or for room.
  void move_on(QueueId id) {
    Queue& from = *queues_[id];
    const bool is_inlet = id / topology().links() == 1;
    const bool is_ejection = id < topology().links() && topology().is_ejection(LinkId(id));
    while (!from.packets.empty()) {
      if ((is_inlet || is_ejection) && from.front_ready() > cycle_) {
        schedule(id, from.front_ready());
        return;
      }
      Packet& packet = from.packets.front();
      if (is_inlet && !drain_.lets_in(packet.era)) {
        awaiting_drain_.push_back(id);
        return;
      }
      if (is_ejection) {
        from.front_free = arrive(packet.payload, topology().tile_of(LinkId(id)));
      } else if (!forward(packet, id)) {
        return;
      }
      if (is_inlet) {
        leave_inlet(from, LinkId(id - topology().links()));
      }
      from.packets.pop_front();
      if (!from.waiting.empty()) {
        movable_.push_back(from.waiting.front());
        from.waiting.erase(from.waiting.begin());
      }
    }
  }

  void leave_inlet(Queue& inlet, LinkId link) {
    inlet.stalled += cycle_ - inlet.front_ready();
    inlet.front_free = cycle_;
    if (!topology().is_hop(link)) {
      charge(*inlet.packets.front().payload);
    }
  }

  /// Copies a packet to its branches in turn. Returns false if one of them has no room.
  bool forward(Packet& packet, QueueId from) {
    const Route& route = routes()[packet.payload->route];
    const std::uint64_t flits = packet.payload->size.flits;
    for (; packet.children > 0; --packet.children, ++packet.first_child) {
      const Branch& branch = route.branches[packet.first_child];
      Queue& to = queue(buffer_of(branch));
      if (std::ssize(to.packets) >= to.capacity * std::popcount(branch.channels)) {
        to.waiting.push_back(from);
        return false;
      }
      if (resequencer_ && packet.first_child == 0) {
        resequencer_->note_sent(*packet.payload, routes());
      }
      const Cycles start = std::max({packet.arrival, cycle_, link_free_[branch.link]});
      link_free_[branch.link] = start + settings().link_occupancy(flits);
      const bool is_injection = packet.first_child < route.copies;
      const Cycles head =
          start + (is_injection ? settings().injection_cycles() : settings().hop_cycles());
      if (branch.joins_chips) {
        cross(packet.payload, branch.link, packet.first_child, head + flits - 1);
        continue;
      }
      // A packet is handed to its tile in the cycle before its tail gets there.
      to.packets.push_back({packet.payload, branch.first_child, branch.children,
                            branch.children == 0 ? head + flits - 2 : head});
      if (to.packets.size() == 1) {
        movable_.push_back(buffer_of(branch));
      }
    }
    return true;
  }

  /// Returns the cycle in which the tile can be handed another.
  Cycles arrive(const Payload& payload, TileId tile) {
    drain_.note_delivered();
    if (!resequencer_) {
      return deliver(payload, tile, cycle_);
    }
    resequencer_->arrive(payload, tile, due_);
    Cycles free = cycle_;
    while (!due_.empty()) {
      free = deliver(due_.pop(), tile, free);
    }
    return free;
  }

  Cycles deliver(const Payload& payload, TileId tile, Cycles cycle) {
    const Ticks time = (cycle + 1) * clock().period;
    sc_core::sc_time delay = delay_until(time);
    begin_request(*ends_[tile]->out.operator->(), payload.transaction(), delay);
    return (now() + delay.value()) / clock().period - 1;
  }

  using Event = std::pair<Cycles, QueueId>;

  IndexedVector<TileId, std::unique_ptr<LooseTerminal>> ends_;
  std::vector<std::unique_ptr<Queue>> queues_;  ///< Each is made when traffic first reaches it.
  IndexedVector<LinkId, Cycles> link_free_;
  std::int64_t buffer_packets_ = 1;
  std::optional<Resequencer> resequencer_;
  Fifo<Payload> due_;
  Drain drain_;
  std::vector<QueueId> awaiting_drain_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<QueueId> movable_;
  Cycles cycle_ = 0;
  bool is_running_ = false;
  sc_core::sc_event event_due_;
};

}  // namespace

std::unique_ptr<Mesh> make_queued_mesh(const MeshContext& context) {
  return std::make_unique<QueuedMesh>("mesh", context);
}

}  // namespace spikeloom
