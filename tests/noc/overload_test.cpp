// The meshes through their sockets, with slow receivers and the least of buffers.

#include <fmt/core.h>

#include "base/random.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/port.hpp"
#include "tests/support/files.hpp"
#include "tests/support/interconnects.hpp"
#include "tests/support/protocol_monitor.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// For each source, the numbers of its packets.
using Deliveries = std::map<TileId, std::vector<Step>>;

/// Every few packets of a source is a marker.
bool is_marker(Step number) {
  return number % 5 == 3;
}

/// Spikes may pass each other, so this sorts those between two markers.
Deliveries with_spikes_sorted(Deliveries deliveries) {
  for (auto& [source, numbers] : deliveries) {
    for (auto first = numbers.begin(); first != numbers.end();) {
      const auto marker = std::find_if(first, numbers.end(), is_marker);
      std::sort(first, marker);
      first = marker == numbers.end() ? marker : marker + 1;
    }
  }
  return deliveries;
}

/// Sends its packets at an even pace, and dawdles over each that it receives. While its output is
/// full, it takes input.
class Node : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Node);

  struct Habits {
    Ticks pause = 0;  ///< After each packet that it sends.
    Ticks dawdle = 0;
    bool works_ahead = false;
    Timing timing = Timing::cycle;
  };

  Node(const sc_core::sc_module_name& name, const RouteTable& routes, Clock clock, Habits habits)
      : sc_module(name), routes_(routes), habits_(habits) {
    PortSettings settings{.input_flits = 6, .output_flits = 12, .clock = clock};
    settings.take_directly = [this](tlm::tlm_generic_payload& transaction, Ticks arrival) {
      return receive(message_of(transaction), arrival);
    };
    port_ = make_port(habits.timing, settings, [this] { work(); });
    outward_.is_approximately_timed = inward_.is_approximately_timed =
        habits.timing == Timing::cycle;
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
  ProtocolMonitor outward_{"outward"};
  ProtocolMonitor inward_{"inward"};
  std::unique_ptr<Port> port_;
};

struct Overload {
  std::string interconnect;
  Timing timing = Timing::cycle;
  bool works_ahead = false;
  bool has_bounded_queues = false;
};

/// A small chip, on which some links may die without cutting anything off.
Topology draw_topology(const std::string& interconnect, RandomStream& random) {
  const std::string size =
      fmt::format("chip.mesh={{width: {}, height: {}}}", 1 + random.below(5), 1 + random.below(4));
  Topology topology = load_chip("seneca", {interconnect, size}).topology;
  for (std::uint64_t left = random.chance(0.5) ? 3 : 0; left > 0; --left) {
    const LinkId link(random.below(topology.hop_links()));
    Topology broken = topology;
    std::vector<MeshFault> faults = topology.faults();
    faults.push_back({topology.start_of(link), topology.end_of(link), 20 * random.below(4)});
    broken.set_faults(faults);
    const Pathfinder paths(broken);
    const auto is_cut_off = [&](TileId core) { return paths.is_cut_off(core, paths.eras() - 1); };
    if (std::ranges::none_of(tiles_of(broken), is_cut_off)) {
      topology = broken;
    }
  }
  return topology;
}

/// Returns where each of its packets is to go.
std::vector<std::vector<TileId>> draw_destinations(std::vector<TileId> tiles,
                                                   RandomStream& random) {
  std::vector<std::vector<TileId>> packets(25);
  for (std::vector<TileId>& destinations : packets) {
    if (random.chance(0.5)) {
      random.shuffle(tiles);
    }
    destinations = tiles;
    destinations.resize(random.chance(0.5) ? 1 : 1 + random.below(tiles.size()));
  }
  return packets;
}

/// Returns when each node did what.
std::vector<std::vector<Ticks>> check_overload(RandomStream random, const Overload& overload) {
  const Topology topology = draw_topology(overload.interconnect, random);
  const NocSettings settings{.multicast = random.chance(0.8),
                             .buffer_flits = random.chance(0.7) ? 1 : 3,
                             .router_cycles = random.chance(0.5) ? 1 : 2,
                             .link_cycles = random.chance(0.5) ? 0 : 1,
                             .has_bounded_queues = overload.has_bounded_queues};
  const Kernel kernel(1e9);
  const Clock clock = kernel.clock(1e9);
  RouteTable routes(topology, settings.multicast);
  Ledger ledger;
  PayloadPool payloads;
  const std::vector<TileId> tiles = tiles_of(topology);
  const auto mesh = make_mesh(overload.timing, {settings, routes, clock, ledger, tiles});

  std::map<TileId, Node> nodes;
  std::map<TileId, Deliveries> expected;
  for (const TileId source : tiles) {
    const std::string name = fmt::format("node_{}", source.value());
    // A few dawdle for longer than the routers' calendar looks ahead.
    const Cycles dawdle = random.chance(0.05) ? 700 : random.below(12);
    const Node::Habits habits{random.below(4) * clock.period, dawdle * clock.period,
                              overload.works_ahead, overload.timing};
    Node& node = nodes.try_emplace(source, name.c_str(), routes, clock, habits).first->second;
    node.attach(mesh->terminal(source));
    for (const std::vector<TileId>& destinations : draw_destinations(tiles, random)) {
      const Step number = std::ssize(node.to_send);
      *node.to_send.emplace_back(payloads.take()) = {
          {.kind = is_marker(number) ? Message::Kind::marker : Message::Kind::spikes,
           .step = number,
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
    EXPECT_EQ(routes.paths().can_reorder() ? with_spikes_sorted(node.received) : node.received,
              expected[tile]);
    times.push_back(node.times);
  }
  return times;
}

void for_each_overload(std::uint64_t seeds, const auto& check) {
  for (const std::string& interconnect : interconnects) {
    for (std::uint64_t seed = 0; seed < seeds && !::testing::Test::HasFailure(); ++seed) {
      SCOPED_TRACE(fmt::format("{} with seed {}", interconnect, seed));
      check(RandomStream(seed, interconnect), interconnect);
    }
  }
}

TEST(Overload, EveryDestinationGetsEveryPacketOnceAndInOrderAndWorkingAheadChangesNoTime) {
  for_each_overload(16, [](const RandomStream& random, const std::string& interconnect) {
    EXPECT_EQ(check_overload(random, {interconnect, Timing::cycle, true}),
              check_overload(random, {interconnect, Timing::cycle, false}));
  });
}

TEST(Overload, TheLooselyTimedMeshesDeliverEveryPacketOnceAndInOrderToo) {
  for_each_overload(8, [](const RandomStream& random, const std::string& interconnect) {
    check_overload(random, {interconnect, Timing::fast});
    check_overload(
        random, {.interconnect = interconnect, .timing = Timing::fast, .has_bounded_queues = true});
  });
}

}  // namespace
}  // namespace spikeloom::test
