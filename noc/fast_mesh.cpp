// The loosely timed mesh. A burst occupies each link of its route for as many cycles as it has
// flits, from when its head gets there or the link is free. Buffers are taken to be large enough,
// so a waiting burst holds up only its own next link.
//
// The unicast packets of a burst each go their own way, and those for one tile are gathered into
// one burst again. The tile gets it just before its next other message, since only that can make it
// act.

#include <algorithm>
#include <map>
#include "noc/mesh.hpp"
#include "noc/payload.hpp"
#include "noc/request_queue.hpp"

namespace spikeloom {
namespace {

class FastMesh : public Mesh {
 public:
  SC_HAS_PROCESS(FastMesh);

  FastMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context),
        ends_(topology().tiles()),
        free_from_(topology().links()),
        requests_(clock()),
        payloads_(context.payloads),
        on_gather_(context.on_gather) {
    for (const TileId tile : context.tiles) {
      ends_[tile] = std::make_unique<End>(*this, tile);
    }
    SC_METHOD(carry_due_messages);
    sensitive << requests_.due();
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

  /// It takes a tile's own messages too, which come over its injection link.
  void enter(Crossing crossing) override {
    const Message& message = *crossing.payload;
    requests_.add({crossing.arrival, message.sender,
                   message.serial << 20 | crossing.link.value() % (1 << 20), std::move(crossing)});
  }

 protected:
  /// How far some unicast packets get on one chip, and when the first and the last are there.
  struct Leg {
    LinkId last_link;  ///< Into their tile, or to the next chip, which they have yet to cross.
    Cycles first = 0;
    Cycles last = 0;
  };

  void deliver(const Payload& payload, LinkId last_link, Cycles arrival) {
    const TileId tile = topology().tile_of(last_link);
    if (!gathered_.empty() && gathered_[tile].payload) {
      arrival = std::max(arrival, gathered_[tile].last);
      deliver_gathered(tile);
    }
    sc_core::sc_time delay = delay_until(arrival * clock().period);
    tiles_[tile]->b_transport(payload.transaction(), delay);
  }

  void end_of_elaboration() override {
    for (const std::unique_ptr<End>& end : ends_) {
      tiles_.add(end ? end->out.operator->() : nullptr);
    }
  }

 private:
  class End : public Terminal {
   public:
    End(FastMesh& mesh, TileId tile) : mesh_(mesh), tile_(tile) {}

    void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override {
      Payload payload(transaction);
      mesh_.stamp(*payload, tile_);
      mesh_.enter({std::move(payload), mesh_.topology().injection(tile_), 0,
                   mesh_.clock().cycle_at(now() + delay.value())});
      transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    }

   private:
    FastMesh& mesh_;
    TileId tile_;
  };

  void carry_due_messages() {
    requests_.serve_due([this](const auto& request) {
      const Crossing& entry = request.content;
      entry.payload->destinations.empty() ? carry(entry) : carry_unicasts(entry);
    });
  }

  /// Packets for another chip gather at its link, and cross together.
  void carry_unicasts(const Crossing& entry) {
    watch_clock();
    const Message& burst = *entry.payload;
    std::span<const Spike> unsent = burst.spikes;
    std::map<LinkId, Crossing> leaving;
    Hops flit_hops;
    for (std::size_t group = 0; group < burst.destinations.size(); ++group) {
      const TileId tile = burst.destinations[group];
      const std::span<const Spike> spikes = unsent.first(burst.words[group]);
      unsent = unsent.subspan(spikes.size());
      const TrafficSize size = settings().packet.size_of(spikes.size());
      const Leg leg = reserve_path(entry, tile, size.flits, flit_hops);
      if (topology().is_ejection(leg.last_link)) {
        gather(burst, spikes, size, leg);
        continue;
      }
      Crossing& onward = leaving[leg.last_link];
      append(onward.payload, burst, spikes, size);
      onward.payload->destinations.push_back(tile);
      onward.payload->words.push_back(burst.words[group]);
      onward.arrival = std::max(onward.arrival, leg.last);
    }
    charge_hops(burst, flit_hops);
    for (auto& [link, onward] : leaving) {
      cross(std::move(onward.payload), link, 0, onward.arrival);
    }
  }

  /// The packets take all links of their path from when their burst starts, and wait for the
  /// fullest. Taking link after link would pile up waits that do not exist, since a single packet
  /// fits into the gap before another's reservation.
  virtual Leg reserve_path(const Crossing& entry, TileId tile, std::uint64_t flits,
                           Hops& flit_hops) {
    const Cycles busy = settings().link_occupancy(flits);
    Cycles start = entry.arrival;
    const auto reserve = [&](LinkId link) {
      const Cycles free = std::max(entry.arrival, free_from_[link]);
      free_from_[link] = free + busy;
      start = std::max(start, free);
      count_flits(link, flits);
    };
    Cycles latency = settings().hop_cycles() + settings().packet.event_flits() - 1;
    if (!topology().is_hop(entry.link)) {
      reserve(entry.link);
      latency += settings().injection_cycles();
    }
    const Position from = topology().router_after(entry.link);
    const Position goal = topology().router_of(tile);
    const Position to = topology().last_router_on_chip(from, goal);
    topology().for_each_hop(from, to, reserve);
    const LinkId last_link =
        to == goal ? topology().ejection(tile) : topology().hop(to, direction_towards(to, goal));
    reserve(last_link);

    flit_hops.along_x += flits * std::abs(to.x - from.x);
    flit_hops.along_y += flits * std::abs(to.y - from.y);
    flit_hops.between_chips += to == goal ? 0 : flits;
    latency += distance(from, to) * settings().hop_cycles();
    const Cycles all_sent = entry.arrival + entry.payload->spread / clock().period;
    return {last_link, start + latency, std::max(start + busy - 1, all_sent) + latency};
  }

  void append(Payload& to, const Message& burst, std::span<const Spike> spikes, TrafficSize size) {
    if (!to) {
      to = payloads_->take();
      static_cast<MessageHeader&>(*to) = burst;
      to->size = {};
      to->spread = 0;
    }
    to->spikes.insert(to->spikes.end(), spikes.begin(), spikes.end());
    to->size += size;
  }

  void gather(const Message& burst, std::span<const Spike> spikes, TrafficSize size, Leg leg) {
    if (gathered_.empty()) {
      gathered_ = IndexedVector<TileId, Gathered>(topology().tiles());
    }
    const TileId tile = topology().tile_of(leg.last_link);
    Gathered& gathered = gathered_[tile];
    if (const Payload& earlier = gathered.payload;
        earlier && std::tie(earlier->population, earlier->step, earlier->address) !=
                       std::tie(burst.population, burst.step, burst.address)) {
      deliver_gathered(tile);
    }
    gathered.first = gathered.payload ? std::min(gathered.first, leg.first) : leg.first;
    gathered.last = std::max(gathered.last, leg.last);
    append(gathered.payload, burst, spikes, size);
    if (on_gather_) {
      on_gather_(burst, tile, size, leg.first * clock().period);
    }
  }

  void deliver_gathered(TileId tile) {
    Gathered& gathered = gathered_[tile];
    const Payload payload = std::move(gathered.payload);
    const Ticks first = gathered.first * clock().period;
    payload->spread = (gathered.last - gathered.first) * clock().period;
    payload->waited = now() - std::min(first, now());
    sc_core::sc_time delay = delay_until(std::max(first, now()));
    tiles_[tile]->b_transport(payload.transaction(), delay);
  }

  /// Over the part of its route that lies on one chip.
  virtual void carry(const Crossing& entry) {
    const Payload& payload = entry.payload;
    const Route& route = routes()[payload->route];
    const auto [packets, flits] = payload->size;
    const Cycles busy = settings().link_occupancy(flits);
    const Cycles rest_of_first_packet = divide_up(flits, packets) - 1;

    forks_.clear();
    if (topology().is_hop(entry.link)) {
      forks_.push_back({route.branches[entry.branch].first_child,
                        route.branches[entry.branch].children, entry.arrival});
    } else {
      charge(*payload);
      forks_.push_back({0, route.copies, entry.arrival});
    }
    for (std::size_t next = 0; next < forks_.size(); ++next) {
      const auto [first, count, head_at] = forks_[next];
      for (std::uint32_t i = first; i < first + count; ++i) {
        const Branch& branch = route.branches[i];
        const Cycles start = std::max(head_at, free_from_[branch.link]);
        free_from_[branch.link] = start + busy;
        const Cycles across =
            start + (i < route.copies ? settings().injection_cycles() : settings().hop_cycles());
        if (branch.joins_chips) {
          cross(payload, branch.link, i, across + rest_of_first_packet);
        } else if (branch.children == 0) {
          deliver(payload, branch.link, across + rest_of_first_packet);
        } else {
          forks_.push_back({branch.first_child, branch.children, across});
        }
      }
    }
  }

  /// Branches that a burst's head has reached.
  struct Fork {
    std::uint32_t first;
    std::uint32_t count;
    Cycles head_at;
  };

  /// Unicast packets that have reached a tile, or will, between the cycles `first` and `last`.
  struct Gathered {
    Payload payload;
    Cycles first = 0;
    Cycles last = 0;
  };

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  /// What their sockets are bound to, side by side: on a large chip each socket would miss the
  /// cache.
  IndexedVector<TileId, tlm::tlm_fw_transport_if<>*> tiles_;
  IndexedVector<LinkId, Cycles> free_from_;
  RequestQueue<Crossing> requests_;
  PayloadPool* payloads_;
  std::vector<Fork> forks_;
  IndexedVector<TileId, Gathered> gathered_;  ///< Empty until there is a unicast burst.
  decltype(MeshContext::on_gather) on_gather_;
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
      deliver(payload, link, sent + 1);
    }
  }

  Leg reserve_path(const Crossing& entry, TileId tile, std::uint64_t /*flits*/,
                   Hops& /*flit_hops*/) override {
    return {topology().ejection(tile), entry.arrival + 1, entry.arrival + 1};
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
