// The loosely timed mesh. A burst occupies each link of its route for as many cycles as it has
// flits, from when its head gets there or the link is free. Buffers are taken to be large enough,
// so a waiting burst holds up only its own next link.

#include <algorithm>
#include <tuple>

#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/payload.hpp"

namespace spikeloom {
namespace {

class FastMesh : public Mesh {
 public:
  SC_HAS_PROCESS(FastMesh);

  FastMesh(const sc_core::sc_module_name& name, const MeshContext& context)
      : Mesh(name, context), ports_(topology().tiles()), free_from_(topology().links()) {
    for (const TileId tile : context.tiles) {
      ports_[tile] = std::make_unique<Port>(*this);
    }
    SC_METHOD(carry_due_messages);
    sensitive << due_;
    dont_initialize();
  }

  Terminal& terminal(TileId tile) override { return *ports_[tile]; }

 private:
  class Port : public Terminal {
   public:
    explicit Port(FastMesh& mesh) : mesh_(mesh) {}

    void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override {
      mesh_.accept(Payload(transaction), now() + delay.value());
      transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    }

   private:
    FastMesh& mesh_;
  };

  /// Links are reserved in this order, and never in that of SystemC's processes.
  struct Request {
    Cycles cycle;
    TileId source;
    std::uint64_t sequence;
    Payload payload;
  };

  struct GoesLater {
    bool operator()(const Request& a, const Request& b) const {
      return std::tie(a.cycle, a.source, a.sequence) > std::tie(b.cycle, b.source, b.sequence);
    }
  };

  void accept(Payload payload, Ticks sent) {
    const TileId source = routes()[payload->route].source;
    requests_.push_back({clock().cycle_at(sent), source, ++accepted_, std::move(payload)});
    std::ranges::push_heap(requests_, GoesLater{});
    if (!carrying_) {
      wake_for_next();
    }
  }

  /// A tick after its cycle starts, every tile has sent what it will send in that cycle.
  Ticks due_time(const Request& request) const { return request.cycle * clock().period + 1; }

  void wake_for_next() {
    if (!requests_.empty()) {
      due_.notify(delay_until(due_time(requests_.front())));
    }
  }

  void carry_due_messages() {
    carrying_ = true;
    while (!requests_.empty() && due_time(requests_.front()) <= now()) {
      std::ranges::pop_heap(requests_, GoesLater{});
      const Request request = std::move(requests_.back());
      requests_.pop_back();
      carry(request.payload, request.cycle);
    }
    carrying_ = false;
    wake_for_next();
  }

  /// With buffers shallower than the credit loop, a link idles while it waits for credits.
  Cycles occupancy(std::uint64_t flits) const {
    const Cycles loop = settings().hop_cycles() + settings().credit_cycles();
    const auto depth = static_cast<std::uint64_t>(settings().buffer_flits);
    return depth >= loop ? flits : divide_up(flits * loop, depth);
  }

  void carry(const Payload& payload, Cycles sent) {
    charge(*payload);
    const Route& route = routes()[payload->route];
    const Cycles busy = occupancy(payload->size.flits);
    const Cycles rest_of_first_packet =
        payload->size.packets == 1 ? payload->size.flits - 1
                                   : divide_up(payload->size.flits, payload->size.packets) - 1;
    head_at_.assign(route.branches.size(), sent);
    for (std::size_t i = 0; i < route.branches.size(); ++i) {
      const Branch& branch = route.branches[i];
      const Cycles start = std::max(head_at_[i], free_from_[branch.link]);
      free_from_[branch.link] = start + busy;
      const Cycles across =
          start + (i < route.copies ? settings().injection_cycles() : settings().hop_cycles());
      std::fill_n(head_at_.begin() + branch.first_child, branch.children, across);
      if (branch.children == 0) {
        sc_core::sc_time delay = delay_until((across + rest_of_first_packet) * clock().period);
        ports_[topology().tile_of(branch.link)]->out->b_transport(payload.transaction(), delay);
      }
    }
  }

  IndexedVector<TileId, std::unique_ptr<Port>> ports_;
  IndexedVector<LinkId, Cycles> free_from_;
  std::vector<Request> requests_;  ///< A heap.
  std::vector<Cycles> head_at_;    ///< For each branch of the route in hand.
  std::uint64_t accepted_ = 0;
  bool carrying_ = false;
  sc_core::sc_event due_;
};

}  // namespace

std::unique_ptr<Mesh> make_fast_mesh(const MeshContext& context) {
  return std::make_unique<FastMesh>("mesh", context);
}

}  // namespace spikeloom
