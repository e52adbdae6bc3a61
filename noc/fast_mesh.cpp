// The loosely timed mesh. A burst occupies each link of its route for as many cycles as it has
// flits, from when its head gets there or the link is free. Buffers are taken to be large enough,
// so a waiting burst holds up only its own next link.
//
// The unicast packets of a burst each go their own way, and a `Gatherer` makes one burst again of
// those for one tile.

#include <algorithm>
#include <map>

#include "base/random.hpp"
#include "noc/detail/flat_routes.hpp"
#include "noc/detail/gatherer.hpp"
#include "noc/detail/link_table.hpp"
#include "noc/mesh.hpp"
#include "noc/payload.hpp"
#include "noc/request_queue.hpp"

namespace spikeloom {
namespace {

class FastMesh : public Mesh {
 public:
  SPIKELOOM_HAS_PROCESS(FastMesh);

  FastMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context),
        ends_(topology().tiles()),
        links_(topology()),
        flat_routes_(routes(), links_),
        idle_waits_(topology().chip_count()),
        requests_(clock()),
        is_prompt_(topology().tiles()),
        payloads_(context.payloads),
        on_gather_(context.on_gather) {
    for (const TileId tile : context.tiles) {
      ends_[tile] = std::make_unique<LooseTerminal>(*this, tile);
    }
    for (const TileId tile : context.prompt_tiles) {
      is_prompt_[tile.value()] = true;
    }
    SC_METHOD(carry_due_messages);
    sensitive << requests_.due();
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

  /// It takes a tile's own messages too, which come over its injection link.
  void enter(Crossing crossing) override {
    const Message& message = *crossing.payload;
    // Copies of one message may enter over several links in one cycle, so the link breaks the tie.
    const std::uint64_t sequence = message.serial << 20 | crossing.link.value() % (1 << 20);
    requests_.add({crossing.arrival, message.sender, sequence, std::move(crossing)});
  }

  MeshTraffic traffic() const override {
    MeshTraffic traffic = Mesh::traffic();
    links_.add_unicast_flits(traffic.flits_by_link);
    traffic.idle_link_waits = std::ranges::max(idle_waits_, {}, &IdleWaits::cycles).cycles;
    return traffic;
  }

 protected:
  /// The unicast packets of one burst for one tile.
  struct Group {
    TileId tile;
    std::span<const Spike> spikes;
    TrafficSize size;
  };

  /// How far some unicast packets get on one chip, and when the first and the last are there.
  struct Leg {
    LinkId last_link;  ///< Into their tile, or to the next chip, which they have yet to cross.
    Cycles first = 0;
    Cycles last = 0;
  };

  void deliver(const Payload& payload, TileId tile, Cycles arrival) {
    Ticks time = arrival * clock().period;
    if (!gatherers_.empty() && !gatherers_[tile].empty()) {
      time = std::max(time, gatherers_[tile].last_arrival());
      deliver_gathered(tile);
    }
    transport(payload, tile, time);
  }

  void end_of_elaboration() override {
    for (const std::unique_ptr<LooseTerminal>& end : ends_) {
      tiles_.add(end ? end->out.operator->() : nullptr);
    }
  }

 private:
  /// The links that some unicast packets have loaded, and when the fullest of them is free.
  struct Path {
    LinkId last_link;
    Cycles start = 0;
    Hops hops{};
  };

  void carry_due_messages() {
    requests_.serve_ahead([this](const auto& request) {
      present_ = clock().after_edge(request.cycle);
      if (const Crossing* next = requests_.peek()) {
        next->payload.prefetch();
      }
      const Crossing& entry = request.content;
      entry.payload->destinations.empty() ? carry(entry) : carry_unicasts(entry);
    });
  }

  void transport(const Payload& payload, TileId tile, Ticks time) {
    sc_core::sc_time delay = delay_until(time);
    begin_request(*tiles_[tile], payload.transaction(), delay);
  }

  void deliver_gathered(TileId tile) {
    const Payload payload = payloads_->take();
    transport(payload, tile, gatherers_[tile].take(*payload, present_));
  }

  void carry_unicasts(const Crossing& entry) {
    watch_clock_at(present_);
    const Message& burst = *entry.payload;
    prepare_gatherers(burst.destinations);
    const Position from = topology().router_after(entry.link);
    std::span<const Spike> unsent = burst.spikes;
    std::map<LinkId, Crossing> leaving;
    Hops flit_hops;
    for (std::size_t group = 0; group < burst.destinations.size(); ++group) {
      const Group part{burst.destinations[group], unsent.first(burst.words[group]),
                       settings().packet.size_of(burst.words[group])};
      unsent = unsent.subspan(part.spikes.size());
      const Leg leg = reserve_path(entry, from, part, flit_hops);
      topology().is_ejection(leg.last_link) ? gather(burst, part, leg)
                                            : send_on(burst, part, leg, leaving[leg.last_link]);
    }
    charge_hops(burst, flit_hops);
    for (auto& [link, onward] : leaving) {
      cross(std::move(onward.payload), link, 0, onward.arrival);
    }
  }

  /// On a large chip each gatherer misses the host's cache, so they are fetched together.
  void prepare_gatherers(std::span<const TileId> tiles) {
    if (gatherers_.empty()) {
      gatherers_ = IndexedVector<TileId, Gatherer>(topology().tiles());
      for (const TileId tile : gatherers_.ids()) {
        routers_.add(topology().router_of(tile));
      }
    }
    for (const TileId tile : tiles) {
      gatherers_[tile].prefetch_room();
    }
  }

  /// The packets take all links of their path from when their burst starts, and wait for the
  /// fullest. Taking link after link would pile up waits that do not exist, since a single packet
  /// fits into the gap before another's reservation.
  virtual Leg reserve_path(const Crossing& entry, Position from, const Group& group,
                           Hops& flit_hops) {
    const std::uint64_t flits = group.size.flits;
    const LinkTable::Load load{entry.arrival, settings().link_occupancy(flits), flits};
    const Path path = is_plain_mesh_ ? load_row_and_column(from, group.tile, load)
                                     : load_link_by_link(*entry.payload, group.tile, load);
    Cycles start = path.start;
    Cycles latency = (path.hops.along_x + path.hops.along_y + 1) * settings().hop_cycles() +
                     settings().packet.event_flits() - 1;
    if (!topology().is_hop(entry.link)) {
      start = std::max(start, links_.add_load(entry.link, load));
      latency += settings().injection_cycles();
    }
    flit_hops += path.hops.times(flits);
    const Cycles all_sent = load.sent + entry.payload->spread / clock().period;
    return {path.last_link, start + latency, std::max(start + load.cycles - 1, all_sent) + latency};
  }

  /// Loads an xy path as two straight runs, which is far quicker on a large chip than link by link.
  Path load_row_and_column(Position from, TileId tile, const LinkTable::Load& load) {
    const Position goal = routers_[tile];
    const Position to = topology().last_router_on_chip(from, goal);
    const Position corner{to.x, from.y};
    const LinkId last_link =
        to == goal ? topology().ejection(tile) : topology().hop(to, direction_towards(to, goal));
    return {last_link,
            std::max({links_.add_load(last_link, load), links_.add_load(from, corner, load),
                      links_.add_load(corner, to, load)}),
            {.along_x = static_cast<std::uint64_t>(std::abs(to.x - from.x)),
             .along_y = static_cast<std::uint64_t>(std::abs(to.y - from.y)),
             .between_chips = to == goal ? 0U : 1U}};
  }

  Path load_link_by_link(const Message& burst, TileId tile, const LinkTable::Load& load) {
    const Pathfinder& paths = routes().paths();
    const std::size_t era = paths.era_at(load.sent);
    keeping_exceptions([&] {
      paths.require_way_to(burst.sender, era);
      paths.require_way_to(tile, era);
    });
    const auto variant = scramble(lot_of(burst) + tile.value()) % paths.rule().variants;
    const Pathfinder::Course course =
        paths.course(burst.sender, {&tile, 1}, era, static_cast<int>(variant));
    const std::size_t source = topology().router_number(burst.sender);
    Path path{topology().injection(burst.sender), load.sent};
    while (!topology().is_ejection(path.last_link)) {
      path.last_link = paths.next(course, source, topology().end_of(path.last_link), tile).link;
      path.start = std::max(path.start, links_.add_load(path.last_link, load));
      path.hops += topology().hops_of(path.last_link);
    }
    return path;
  }

  /// An adaptive burst takes the way whose links are free soonest. Any other draws lots.
  void choose_way(Message& message, Cycles cycle) const {
    const bool adapts = routes().paths().rule().adapts && !routes()[message.route].ways.empty();
    if (!adapts) {
      draw_way(message, cycle);
      return;
    }
    message.route = std::ranges::min(ways_of(message, cycle), {}, [&](RouteId way) {
      Cycles waits = 0;
      for (const Branch& branch : routes()[way].branches) {
        waits += std::max(links_.free_from(branch.link), cycle) - cycle;
      }
      return waits;
    });
  }

  void gather(const Message& burst, const Group& group, Leg leg) {
    if (!gatherers_[group.tile].takes(burst)) {
      deliver_gathered(group.tile);
    }
    const Ticks period = clock().period;
    gatherers_[group.tile].add(burst, group.spikes, group.size, leg.first * period,
                               leg.last * period);
    if (on_gather_) {
      on_gather_(burst, group.tile, group.size, leg.first * period);
    }
    if (is_prompt_[group.tile.value()]) {
      deliver_gathered(group.tile);
    }
  }

  /// The packets for another chip wait at its link, and cross together.
  void send_on(const Message& burst, const Group& group, Leg leg, Crossing& onward) {
    if (!onward.payload) {
      onward.payload = payloads_->take();
      static_cast<MessageHeader&>(*onward.payload) = burst;
      onward.payload->size = {};
      onward.payload->spread = 0;
      onward.payload->path = burst.path;
    }
    Message& part = *onward.payload;
    part.spikes.insert(part.spikes.end(), group.spikes.begin(), group.spikes.end());
    part.destinations.push_back(group.tile);
    part.words.push_back(static_cast<std::uint32_t>(group.spikes.size()));
    part.size += group.size;
    onward.arrival = std::max(onward.arrival, leg.last);
  }

  /// Takes a burst over the part of its route that lies on one chip.
  virtual void carry(const Crossing& entry) {
    const Payload& payload = entry.payload;
    const bool is_from_tile = !topology().is_hop(entry.link);
    if (is_from_tile) {
      choose_way(*payload, entry.arrival);
      charge_at(*payload, present_);
    }
    const FlatRoutes::Part part = is_from_tile
                                      ? flat_routes_.from_source(payload->route)
                                      : flat_routes_.from_branch(payload->route, entry.branch);
    reserve_links(entry, part);
    const auto [packets, flits] = payload->size;
    const Cycles rest_of_first_packet = packets == flits ? 0 : divide_up(flits, packets) - 1;
    for (const auto [segment, branch] : flat_routes_.exits(part)) {
      cross(payload, routes()[payload->route].branches[branch].link, branch,
            head_times_[segment] + rest_of_first_packet);
    }
    const std::span<const FlatRoutes::End> ends = flat_routes_.tiles(part);
    for (std::size_t next = 0; next < ends.size(); ++next) {
      constexpr std::size_t ahead = 2;
      __builtin_prefetch(tiles_[TileId(ends[std::min(next + ahead, ends.size() - 1)].target)]);
      const auto [segment, tile] = ends[next];
      deliver(payload, TileId(tile), head_times_[segment] + rest_of_first_packet);
    }
  }

  /// Leaves in `head_times_` when the burst's head is across each link.
  void reserve_links(const Crossing& entry, const FlatRoutes::Part& part) {
    if (head_times_.size() <= part.segments) {
      head_times_.resize(part.segments + 1);
    }
    const Cycles busy = settings().link_occupancy(entry.payload->size.flits);
    const Cycles injection_cycles = settings().injection_cycles();
    const Cycles hop_cycles = settings().hop_cycles();
    head_times_[0] = entry.arrival;
    std::uint32_t number = 1;
    for (const auto [place, after] : flat_routes_.segments(part)) {
      const Cycles head_at = head_times_[after];
      const auto [start, waited_idly] = links_.reserve(place, head_at, busy);
      if (waited_idly) {
        note_idle_wait(entry.link, head_at, start);
      }
      head_times_[number] = start + (number <= part.injections ? injection_cycles : hop_cycles);
      ++number;
    }
  }

  void note_idle_wait(LinkId entry, Cycles from, Cycles until) {
    const bool is_board = idle_waits_.size() > 1;
    IdleWaits& waits =
        idle_waits_[is_board ? topology().chip_at(topology().router_after(entry)) : 0];
    if (until > waits.until) {
      waits = {waits.cycles + until - std::max(from, waits.until), until};
    }
  }

  /// For how long some burst on one chip has waited for an idle link, up to the cycle `until`.
  struct IdleWaits {
    Cycles cycles = 0;
    Cycles until = 0;
  };

  IndexedVector<TileId, std::unique_ptr<LooseTerminal>> ends_;
  /// What their sockets are bound to, side by side: on a large chip each socket would miss the
  /// cache.
  IndexedVector<TileId, tlm::tlm_fw_nonblocking_transport_if<>*> tiles_;
  LinkTable links_;
  FlatRoutes flat_routes_;
  std::vector<IdleWaits> idle_waits_;  ///< By chip.
  RequestQueue<Crossing> requests_;
  std::vector<bool> is_prompt_;  ///< By tile.
  PayloadPool* payloads_;
  Ticks present_ = 0;  ///< It may be ahead of the kernel.
  std::vector<Cycles> head_times_;
  // These are empty until there is a burst of unicast packets.
  IndexedVector<TileId, Gatherer> gatherers_;
  IndexedVector<TileId, Position> routers_;
  decltype(MeshContext::on_gather) on_gather_;
  bool is_plain_mesh_ = topology().is_plain_mesh();
};

/// Delivers in the order in which the mesh would start the messages, each one tick after it is
/// sent.
class Wires : public FastMesh {
 public:
  using FastMesh::FastMesh;

 private:
  void carry(const Crossing& entry) override {
    const auto& [payload, first, branch, sent] = entry;
    for (const LinkId link : routes()[payload->route].last_links) {
      deliver(payload, topology().tile_of(link), sent + 1);
    }
  }

  Leg reserve_path(const Crossing& entry, Position /*from*/, const Group& group,
                   Hops& /*flit_hops*/) override {
    return {topology().ejection(group.tile), entry.arrival + 1, entry.arrival + 1};
  }
};

}  // namespace

std::unique_ptr<Mesh> make_wires(const MeshContext& context) {
  return std::make_unique<Wires>("wires", context);
}

std::unique_ptr<Mesh> make_fast_mesh(const MeshContext& context) {
  return std::make_unique<FastMesh>("mesh", context);
}

}  // namespace spikeloom
