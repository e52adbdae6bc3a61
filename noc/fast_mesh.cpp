// The loosely timed mesh. A burst occupies each link of its route for as many cycles as it has
// flits, from when its head gets there or the link is free. Buffers are taken to be large enough,
// so a waiting burst holds up only its own next link.

#include <map>
#include <optional>
#include "noc/backlogs.hpp"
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
        payloads_(context.payloads) {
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

  MeshTraffic traffic() const override {
    MeshTraffic traffic = Mesh::traffic();
    if (backlogs_) {
      backlogs_->add_flits(traffic.flits_by_link);
    }
    return traffic;
  }

 protected:
  void deliver(const Payload& payload, LinkId last_link, Cycles arrival) {
    sc_core::sc_time delay = delay_until(arrival * clock().period);
    tiles_[topology().tile_of(last_link)]->b_transport(payload.transaction(), delay);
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
      entry.payload->destinations.empty() ? carry(entry) : scatter(entry);
    });
  }

  /// The packets of such a burst leave one after another, each for a core of its own. Those for
  /// another chip gather at its link, and cross together.
  virtual void scatter(const Crossing& entry) {
    watch_clock();
    if (!backlogs_) {
      backlogs_.emplace(topology(), settings());
    }
    Message& message = *entry.payload;
    const double pace = ratio(message.spread / clock().period, message.destinations.size());
    for (const TileId destination : message.destinations) {
      __builtin_prefetch(tiles_[destination]);
    }
    Hops hops;
    std::map<LinkId, Crossing> leaving;
    for (message.delivered = 0; message.delivered < message.destinations.size();
         ++message.delivered) {
      const auto leaves =
          entry.arrival + static_cast<Cycles>(pace * static_cast<double>(message.delivered + 1));
      const auto [last, time] = backlogs_->carry(
          entry.link, message.destinations[message.delivered], {entry.arrival, leaves}, hops);
      if (topology().is_ejection(last)) {
        deliver(entry.payload, last, time);
      } else {
        gather(message, time, leaving[last]);
      }
    }
    charge_hops(message, hops.times(settings().packet.event_flits()));
    for (auto& [link, part] : leaving) {
      cross(std::move(part.payload), link, 0, part.arrival);
    }
  }

  void gather(const Message& burst, Cycles time, Crossing& part) {
    if (!part.payload) {
      part.payload = payloads_->take();
      static_cast<MessageHeader&>(*part.payload) = burst;
      part.payload->size = {};
      part.payload->spread = 0;
    }
    part.payload->words.push_back(burst.words[burst.delivered]);
    part.payload->destinations.push_back(burst.destinations[burst.delivered]);
    part.payload->size += {1, settings().packet.event_flits()};
    part.arrival = std::max(part.arrival, time);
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

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  /// What their sockets are bound to, side by side: on a large chip each socket would miss the
  /// cache.
  IndexedVector<TileId, tlm::tlm_fw_transport_if<>*> tiles_;
  IndexedVector<LinkId, Cycles> free_from_;
  RequestQueue<Crossing> requests_;
  PayloadPool* payloads_;
  std::vector<Fork> forks_;

  std::optional<Backlogs> backlogs_;
};

/// The same order of delivery, without the routers.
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

  void scatter(const Crossing& entry) override {
    const auto& [payload, first, branch, sent] = entry;
    for (payload->delivered = 0; payload->delivered < payload->destinations.size();
         ++payload->delivered) {
      deliver(payload, topology().ejection(payload->destinations[payload->delivered]), sent + 1);
    }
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
