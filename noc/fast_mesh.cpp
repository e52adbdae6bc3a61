// The loosely timed mesh. A burst occupies each link of its route for as many cycles as it has
// flits, from when its head gets there or the link is free. Buffers are taken to be large enough,
// so a waiting burst holds up only its own next link.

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
        requests_(clock()) {
    for (const TileId tile : context.tiles) {
      ends_[tile] = std::make_unique<End>(*this, tile);
    }
    SC_METHOD(carry_due_messages);
    sensitive << requests_.due();
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ends_[tile]; }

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
      mesh_.requests_.add(now() + delay.value(), tile_, Payload(transaction));
      transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    }

   private:
    FastMesh& mesh_;
    TileId tile_;
  };

  void carry_due_messages() {
    requests_.serve_due([this](const auto& request) {
      if (request.content->destinations.empty()) {
        carry(request.content, request.cycle);
      } else {
        scatter(request.content, request.source, request.cycle);
      }
    });
  }

  /// The packets of such a burst leave one after another, each for a core of its own.
  virtual void scatter(const Payload& payload, TileId source, Cycles sent) {
    if (!backlogs_) {
      backlogs_.emplace(topology(), settings());
    }
    Message& message = *payload;
    const std::size_t count = message.destinations.size();
    const double pace = ratio(message.spread / clock().period, count);
    for (const TileId destination : message.destinations) {
      __builtin_prefetch(tiles_[destination]);
    }
    Backlogs::Hops hops;
    for (message.delivered = 0; message.delivered < count; ++message.delivered) {
      const TileId destination = message.destinations[message.delivered];
      const auto leaves =
          sent + static_cast<Cycles>(pace * static_cast<double>(message.delivered + 1));
      deliver(payload, topology().ejection(destination),
              backlogs_->carry(source, destination, {sent, leaves}, hops));
    }
    const std::uint64_t flits = settings().packet.event_flits();
    charge_hops(message, flits * hops.along_x, flits * hops.along_y);
  }

  virtual void carry(const Payload& payload, Cycles sent) {
    charge(*payload);
    const Route& route = routes()[payload->route];
    const auto [packets, flits] = payload->size;
    const Cycles busy = settings().link_occupancy(flits);
    const Cycles rest_of_first_packet = divide_up(flits, packets) - 1;
    head_at_.assign(route.branches.size(), sent);
    for (std::size_t i = 0; i < route.branches.size(); ++i) {
      const Branch& branch = route.branches[i];
      const Cycles start = std::max(head_at_[i], free_from_[branch.link]);
      free_from_[branch.link] = start + busy;
      const Cycles across =
          start + (i < route.copies ? settings().injection_cycles() : settings().hop_cycles());
      std::fill_n(head_at_.begin() + branch.first_child, branch.children, across);
      if (branch.children == 0) {
        deliver(payload, branch.link, across + rest_of_first_packet);
      }
    }
  }

  IndexedVector<TileId, std::unique_ptr<End>> ends_;
  /// What their sockets are bound to, side by side: on a large chip each socket would miss the
  /// cache.
  IndexedVector<TileId, tlm::tlm_fw_transport_if<>*> tiles_;
  IndexedVector<LinkId, Cycles> free_from_;
  RequestQueue<Payload> requests_;
  std::vector<Cycles> head_at_;  ///< For each branch of the route in hand.
  std::optional<Backlogs> backlogs_;
};

/// The same order of delivery, without the routers.
class Wires : public FastMesh {
 public:
  using FastMesh::FastMesh;

 private:
  void carry(const Payload& payload, Cycles sent) override {
    for (const LinkId link : routes()[payload->route].last_links) {
      deliver(payload, link, sent + 1);
    }
  }

  void scatter(const Payload& payload, TileId /*source*/, Cycles sent) override {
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
