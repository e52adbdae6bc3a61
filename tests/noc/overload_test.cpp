// The cycle-level mesh through its sockets, with slow receivers and the least of buffers.

#include <fmt/core.h>

#include "base/random.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/port.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

/// Sits between an initiator and a target, and checks the base protocol's rules on what passes.
class Monitor : public sc_core::sc_module, public Terminal {
 public:
  explicit Monitor(const sc_core::sc_module_name& name) : sc_module(name) {}

  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_REQ);
    EXPECT_EQ(open_, nullptr) << "a request began before the last had ended";
    EXPECT_GE(now() + delay.value(), free_from_);
    EXPECT_TRUE(transaction.has_mm());
    const tlm::tlm_sync_enum status =
        forward([&] { return out->nb_transport_fw(transaction, phase, delay); });
    open_ = status == tlm::TLM_ACCEPTED ? &transaction : nullptr;
    return status;
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_RESP);
    EXPECT_EQ(std::exchange(open_, nullptr), &transaction);
    EXPECT_TRUE(transaction.is_response_ok());
    free_from_ = now() + delay.value();
    return forward([&] { return in->nb_transport_bw(transaction, phase, delay); });
  }

 private:
  static tlm::tlm_sync_enum forward(const std::function<tlm::tlm_sync_enum()>& call) {
    static bool inside_a_call = false;
    EXPECT_FALSE(std::exchange(inside_a_call, true)) << "one transport call made another";
    const tlm::tlm_sync_enum status = call();
    inside_a_call = false;
    return status;
  }

  const tlm::tlm_generic_payload* open_ = nullptr;
  Ticks free_from_ = 0;
};

/// For each source, the numbers of its packets.
using Deliveries = std::map<TileId, std::vector<Step>>;

/// Sends all its packets at once, and dawdles over each that it receives.
class Node : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Node);

  Node(const sc_core::sc_module_name& name, const RouteTable& routes, Ticks dawdle)
      : sc_module(name), routes_(routes), dawdle_(dawdle) {
    SC_METHOD(start);
  }

  void attach(Terminal& mesh) {
    port_->out.bind(outward_.in);
    outward_.out.bind(mesh.in);
    mesh.out.bind(inward_.in);
    inward_.out.bind(port_->in);
  }

  std::vector<Payload> to_send;
  Deliveries received;

 private:
  void start() {
    for (const Payload& payload : to_send) {
      port_->send(payload, now());
    }
  }

  void receive() {
    while (port_->is_open_at(busy_until_) && port_->has_input()) {
      const Payload payload = port_->take().payload;
      received[routes_[payload->route].source].push_back(payload->step);
      busy_until_ = now() + dawdle_;
    }
  }

  const RouteTable& routes_;
  Ticks dawdle_;
  Ticks busy_until_ = 0;
  Monitor outward_{"outward"};
  Monitor inward_{"inward"};
  std::unique_ptr<Port> port_ = make_port(Timing::cycle, {.input_flits = 6}, [this] { receive(); });
};

void check_overload(RandomStream& random) {
  const Topology topology(static_cast<int>(1 + random.below(5)),
                          static_cast<int>(1 + random.below(4)), {});
  const NocSettings settings{.multicast = random.chance(0.8),
                             .buffer_flits = random.chance(0.7) ? 1 : 3,
                             .router_cycles = random.chance(0.5) ? 1 : 2,
                             .link_cycles = random.chance(0.5) ? 0 : 1};
  const Kernel kernel(1e9);
  const Clock clock = kernel.clock(1e9);
  RouteTable routes(topology, settings.multicast);
  Ledger ledger;
  PayloadPool payloads;
  std::vector<TileId> tiles;
  for (const TileId tile : IndexRange<TileId>(topology.tiles())) {
    tiles.push_back(tile);
  }
  const std::unique_ptr<Mesh> mesh = make_cycle_mesh({settings, routes, clock, ledger, tiles});

  std::map<TileId, Node> nodes;
  std::map<TileId, Deliveries> expected;
  for (const TileId source : tiles) {
    const std::string name = fmt::format("node_{}", source.value());
    Node& node = nodes.try_emplace(source, name.c_str(), routes, random.below(12) * clock.period)
                     .first->second;
    node.attach(mesh->terminal(source));
    for (Step number = 0; number < 25; ++number) {
      std::vector<TileId> destinations = tiles;
      random.shuffle(destinations);
      destinations.resize(1 + random.below(tiles.size()));
      Message& message = *node.to_send.emplace_back(payloads.take());
      message = {{.step = number,
                  .route = routes.find(source, destinations),
                  .size = {1, 1 + random.below(6)}},
                 {}};
      for (const TileId destination : destinations) {
        expected[destination][source].push_back(number);
      }
    }
  }
  Kernel::run();
  for (const auto& [tile, node] : nodes) {
    ASSERT_EQ(node.received, expected[tile]);
  }
}

TEST(Overload, EveryDestinationGetsEveryPacketOnceAndInOrder) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "overload");
    check_overload(random);
  }
}

}  // namespace
}  // namespace spikeloom::test
