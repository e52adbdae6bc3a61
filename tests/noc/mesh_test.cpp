#include <fmt/core.h>

#include "arch/noc_study/noc_study.hpp"
#include "noc/trace_reader.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// The rows are created,source,destination,flits on an 8 x 8 mesh.
NocResults replay(const std::string& rows, const Settings& settings = {},
                  Timing timing = Timing::cycle) {
  const Chip chip = load_chip("seneca", settings);
  return study_noc(chip,
                   read_trace("created,source,destination,flits\n" + rows, "trace", chip.topology),
                   timing);
}

std::vector<Cycles> arrivals(const std::string& rows, const Settings& settings = {},
                             Timing timing = Timing::cycle) {
  std::vector<Cycles> cycles;
  for (const PacketResult& packet : replay(rows, settings, timing).packets) {
    cycles.push_back(packet.tail_arrival);
  }
  return cycles;
}

TEST(Mesh, ALonePacketTakesTheZeroLoadTime) {
  for (const Timing timing : {Timing::cycle, Timing::fast}) {
    for (const auto& [router, link] : {std::pair{2, 1}, {1, 0}, {4, 7}}) {
      const Settings settings{fmt::format(
          "chip.noc={{router_cycles: {}, link_cycles: {}, buffer_flits: 32}}", router, link)};
      for (const auto& [destination, hops] : {std::pair{9, 0}, {10, 1}, {0, 2}, {63, 12}}) {
        for (const int flits : {1, 4, 40}) {
          EXPECT_THAT(
              arrivals(fmt::format("1000000,9,{},{}", destination, flits), settings, timing),
              ElementsAre(1000000 + (link + 1) + (router + link) * (hops + 1) + flits - 1));
        }
      }
    }
  }
}

TEST(Mesh, CoresThatShareARouterAreNoHopApart) {
  for (const Timing timing : {Timing::cycle, Timing::fast}) {
    // Cores 0, 1, 8 and 9 are on router (0, 0), core 2 on (1, 0), and core 63 on (3, 3).
    EXPECT_THAT(
        arrivals("0,0,9,1\n0,1,8,1\n0,8,2,1\n100,9,63,1", {"chip.mesh.cores_per_router=2"}, timing),
        ElementsAre(5, 5, 8, 100 + 5 + 3 * 6));
  }
  EXPECT_THAT(input_error([] { load_chip("loihi", {"chip.mesh.width=3"}); }),
              HasSubstr("do not divide"));
}

TEST(Mesh, CollidingHeadsAreServedRoundRobin) {
  // Nodes 0 and 2 send to node 1, where both heads ask for the sink in cycle 5. The one from x + 1
  // goes first and arrives unhindered, in 3 + 4 + 4; the other follows its four flits.
  EXPECT_THAT(arrivals("0,0,1,4\n0,2,1,4"), ElementsAre(15, 11));
  // The pointer has then passed x + 1, so their second packets take turns too.
  EXPECT_THAT(arrivals("0,0,1,4\n0,2,1,4\n0,0,1,4\n0,2,1,4"), ElementsAre(15, 11, 23, 19));
  // Reserving ahead serves the lower source first.
  EXPECT_THAT(arrivals("0,2,1,4\n0,0,1,4", {}, Timing::fast), ElementsAre(15, 11));
}

TEST(Mesh, ABlockedPacketHoldsUpTheOneBehindIt) {
  // Node 1 holds its own sink in cycles 2 to 21. Node 0's first packet waits for that and is
  // granted in 22. Its second, bound for node 2, leaves the same FIFO in 23 and takes two more
  // hops.
  const std::string rows = "0,1,1,20\n1,0,1,1\n1,0,2,1";
  EXPECT_THAT(arrivals(rows), ElementsAre(24, 25, 29));
  EXPECT_THAT(arrivals(rows, {}, Timing::fast), ElementsAre(24, 25, 2 + 11));
}

TEST(Mesh, ShallowBuffersWaitForCredits) {
  // A credit takes five cycles to come round, so each flit follows five after the one before.
  EXPECT_THAT(arrivals("0,0,2,4", {"chip.noc.buffer_flits=1"}), ElementsAre(11 + 3 * 5));
  EXPECT_THAT(arrivals("0,0,2,4", {"chip.noc.buffer_flits=2"}), ElementsAre(11 + 5 + 1));
}

TEST(Multicast, ATreeChargesEachLinkOnce) {
  // To (2, 0), (2, 2) and (1, 1): five links as a tree, and eight as three copies.
  const NocResults tree = replay("0,0,2 18 9,4");
  EXPECT_EQ(tree.flit_hops, 5U * 4);
  EXPECT_DOUBLE_EQ(tree.energy_j, 5 * 4 * 2e-12);
  EXPECT_EQ(tree.packets[0].tail_arrival, 3U * 4 + 4 + 4);
  EXPECT_EQ(tree.routing_entries, 1U);

  const NocResults copies = replay("0,0,2 18 9,4", {"chip.noc.multicast=false"});
  EXPECT_EQ(copies.flit_hops, 8U * 4);
  EXPECT_EQ(copies.packets[0].tail_arrival, 2U * 4 + 3 * 4 + 4 + 4);  // The farthest is sent last.
  EXPECT_EQ(copies.routing_entries, 0U);
}

TEST(Multicast, CrossedTreesDoNotDeadlock) {
  // Each packet takes one of the two sinks and wants the other, and is longer than all the buffers.
  const std::vector<Cycles> cycles =
      arrivals("0,0,1 2,50\n0,3,1 2,50", {"chip.noc.buffer_flits=1"});
  EXPECT_GT(std::ranges::min(cycles), 2U * 49 * 5);
}

TEST(Multicast, RoutingTablesCanBeLimited) {
  const std::string two_trees = "0,0,1 2,1\n0,8,1 2,1\n0,0,1 2,1\n0,0,5,1";
  EXPECT_EQ(replay(two_trees, {"chip.noc.routing_entries=2"}).routing_entries, 2U);
  EXPECT_THAT(input_error([&] { replay(two_trees, {"chip.noc.routing_entries=1"}); }),
              HasSubstr("router (1, 0) needs 2 routing entries, but has 1"));
  EXPECT_THAT(input_error([] {
                run("life", {"chip.noc.routing_entries=3", "chip.mapping.mapper=random"});
              }),
              HasSubstr("routing entries"));
}

TEST(Trace, KeepsItsOrderAndNamesItsMistakes) {
  EXPECT_THAT(arrivals("50,0,0,1\n\n0,0,0,1"), ElementsAre(55, 5));
  const Topology mesh(2, 2, {});
  EXPECT_EQ(read_trace("My trace\nFlits;Note;Destination;Source;Created\n4;x;3;1;7\n", "t", mesh)[0]
                .created,
            7U);
  EXPECT_THAT(input_error([] { replay("0,0,64,1"); }),
              HasSubstr("trace:2: 'destination' cannot be '64'"));
  EXPECT_THAT(input_error([] { replay("0,0,1 1,1"); }), HasSubstr("twice"));
  EXPECT_THAT(input_error([] { replay("0,0,1"); }), HasSubstr("too short"));
  EXPECT_THAT(input_error([] { replay(""); }), HasSubstr("no packets"));
  EXPECT_THAT(input_error([&] { read_trace("0,0,1,1", "t", mesh); }), HasSubstr("no header"));
}

std::map<std::uint32_t, std::set<std::uint32_t>> destinations_under(Pattern pattern) {
  const auto next =
      make_generator({.pattern = pattern, .load = 1, .width = 8, .height = 8}, Topology(16, 8, {}));
  std::map<std::uint32_t, std::set<std::uint32_t>> seen;
  for (int i = 0; i < 640; ++i) {
    const TestPacket packet = next();
    for (const TileId tile : packet.destinations) {
      seen[packet.source.value()].insert(tile.value());
    }
  }
  return seen;
}

TEST(Patterns, SendWhereTheirDefinitionsSay) {
  // From (6, 5) of an 8 x 8 corner, in a mesh that is 16 wide. Within the corner it is 101110.
  const std::uint32_t source = 6 + 16 * 5;
  EXPECT_THAT(destinations_under(Pattern::transpose)[source], ElementsAre(5 + 16 * 6));
  EXPECT_THAT(destinations_under(Pattern::bit_complement)[source], ElementsAre(1 + 16 * 2));
  EXPECT_THAT(destinations_under(Pattern::tornado)[source], ElementsAre(1 + 16 * 0));
  EXPECT_THAT(destinations_under(Pattern::shuffle)[source], ElementsAre(0b101 + 16 * 0b011));
  EXPECT_EQ(destinations_under(Pattern::multicast)[source].size(), 4U);
  EXPECT_THAT(input_error([] {
                make_generator({.pattern = Pattern::shuffle, .width = 3}, Topology(3, 1, {}));
              }),
              HasSubstr("power of two"));
}

TEST(Patterns, AHotspotLimitsThroughputToItsSink) {
  // The centre gets 0.2 + 0.8 / 64 of all flits, and takes one a cycle.
  const SyntheticStudy study{{Pattern::hotspot, 0.2, 2, 1, 8, 8}, 2000, 4000};
  const NocResults results = study_noc(load_chip("seneca"), study, Timing::cycle);
  EXPECT_NEAR(results.offered_load, 0.2, 0.005);
  EXPECT_NEAR(results.accepted_load, 1 / (64 * 0.2125), 0.004);
  EXPECT_THAT(results.warnings, ElementsAre(HasSubstr("accepts less")));
}

}  // namespace
}  // namespace spikeloom::test
