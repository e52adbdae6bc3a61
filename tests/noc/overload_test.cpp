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
    EXPECT_FALSE(is_request_open_) << "a request began before the last had ended";
    EXPECT_GE(now() + delay.value(), free_from_);
    EXPECT_TRUE(transaction.has_mm());
    const tlm::tlm_sync_enum status =
        forward([&] { return out->nb_transport_fw(transaction, phase, delay); });
    EXPECT_EQ(phase, status == tlm::TLM_UPDATED ? tlm::END_REQ : tlm::BEGIN_REQ);
    is_request_open_ = status == tlm::TLM_ACCEPTED;
    free_from_ = now() + delay.value();
    if (status != tlm::TLM_COMPLETED) {
      unanswered_.push_back(&transaction);
    }
    return status;
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_RESP);
    EXPECT_EQ(unanswered_.at(0), &transaction);
    unanswered_.pop_front();
    EXPECT_TRUE(transaction.is_response_ok());
    if (std::exchange(is_request_open_, false)) {
      free_from_ = now() + delay.value();
    }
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

  bool is_request_open_ = false;
  std::deque<const tlm::tlm_generic_payload*> unanswered_;
  Ticks free_from_ = 0;
};

/// For each source, the numbers of its packets.
using Deliveries = std::map<TileId, std::vector<Step>>;

/// Sends its packets at an even pace, and dawdles over each that it receives. While its output is
/// full, it takes input.
class Node : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Node);

  struct Habits {
    Ticks pause = 0;  ///< After each packet that it sends.
    Ticks dawdle = 0;
    bool works_ahead = false;
  };

  Node(const sc_core::sc_module_name& name, const RouteTable& routes, Clock clock, Habits habits)
      : sc_module(name), routes_(routes), habits_(habits) {
    PortSettings settings{.input_flits = 6, .output_flits = 12, .clock = clock};
    settings.take_directly = [this](tlm::tlm_generic_payload& transaction, Ticks arrival) {
      return receive(message_of(transaction), arrival);
    };
    port_ = make_port(Timing::cycle, settings, [this] { work(); });
    SC_METHOD(work);
  }

  void attach(Terminal& mesh) {
    port_->out.bind(outward_.in);
    outward_.out.bind(mesh.in);
    mesh.out.bind(inward_.in);
    inward_.out.bind(port_->in);
  }

  std::deque<Payload> to_send;
  Deliveries received;
  std::vector<Ticks> times;  ///< Of all that it has done.

 private:
  void work() {
    port_->set_direct(false);
    time_ = std::max(time_, now());
    while (do_next()) {
    }
  }

  bool do_next() {
    if (!to_send.empty()) {
      const std::uint64_t flits = to_send.front()->size.flits;
      const bool is_sure = habits_.works_ahead && port_->has_room_at(flits, time_);
      if (is_sure || (port_->is_open_at(time_) && port_->has_room(flits))) {
        port_->send(to_send.front(), time_);
        to_send.pop_front();
        times.push_back(std::exchange(time_, time_ + habits_.pause));
        return true;
      }
    }
    Port::Arrival arrival;
    if (habits_.works_ahead && to_send.empty()) {
      arrival = port_->take_ahead(time_);
    } else if (port_->is_open_at(time_) && port_->has_input()) {
      arrival = port_->take();
    }
    return arrival.payload && receive(*arrival.payload, arrival.time) > 0;
  }

  Ticks receive(const Message& message, Ticks arrival) {
    received[routes_[message.route].source].push_back(message.step);
    times.push_back(std::max(time_, arrival));
    return time_ = times.back() + habits_.dawdle;
  }

  const RouteTable& routes_;
  Habits habits_;
  Ticks time_ = 0;
  Monitor outward_{"outward"};
  Monitor inward_{"inward"};
  std::unique_ptr<Port> port_;
};

/// Returns when each node did what.
std::vector<std::vector<Ticks>> check_overload(RandomStream random, bool work_ahead) {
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
    // A few dawdle for longer than the routers' calendar looks ahead.
    const Cycles dawdle = random.chance(0.05) ? 700 : random.below(12);
    const Node::Habits habits{random.below(4) * clock.period, dawdle * clock.period, work_ahead};
    Node& node = nodes.try_emplace(source, name.c_str(), routes, clock, habits).first->second;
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
  std::vector<std::vector<Ticks>> times;
  for (const auto& [tile, node] : nodes) {
    EXPECT_EQ(node.received, expected[tile]);
    times.push_back(node.times);
  }
  return times;
}

TEST(Overload, EveryDestinationGetsEveryPacketOnceAndInOrderAndWorkingAheadChangesNoTime) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const RandomStream random(seed, "overload");
    ASSERT_EQ(check_overload(random, true), check_overload(random, false));
  }
}

}  // namespace
}  // namespace spikeloom::test
