// The shipped topologies and rules, faults in them, and a topology from outside.

#include <fmt/core.h>

#include "arch/noc_study/noc_study.hpp"
#include "base/random.hpp"
#include "base/registry.hpp"
#include "noc/deadlock.hpp"
#include "noc/trace_reader.hpp"
#include "tests/support/files.hpp"
#include "tests/support/interconnects.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const std::string torus = "chip.noc.topology=torus";
const std::string tree = "chip.noc.topology=tree";

/// The rows are created,source,destination,flits on 8 x 8 cores.
NocResults send_rows(const std::string& rows, const Settings& settings,
                     Timing timing = Timing::cycle) {
  const Chip chip = load_chip("seneca", settings);
  return study_noc(chip,
                   read_trace("created,source,destination,flits\n" + rows, "trace", chip.topology),
                   timing);
}

std::string refusal_of(const Settings& settings) {
  return input_error([&] { load_chip("seneca", settings); });
}

TEST(Topologies, ALonePacketTakesThreeCyclesForEachHopOfTheShortestWay) {
  struct Way {
    std::string setting;
    int destination;
    Cycles hops;
  };
  for (const auto& [setting, destination, hops] :
       {Way{torus, 7, 1}, Way{torus, 63, 2}, Way{torus, 36, 8}, Way{torus, 5, 3}, Way{tree, 9, 2},
        Way{tree, 2, 4}, Way{tree, 63, 6}, Way{"chip.noc.routing=xy-yx", 63, 14},
        Way{"chip.noc.routing=adaptive", 29, 8},
        Way{"chip.noc={topology: tree, tree: {branching: 4}}", 27, 2},
        Way{"chip={noc: {topology: tree}, mesh: {cores_per_router: 2}}", 63, 4}}) {
    for (const Timing timing : {Timing::cycle, Timing::fast}) {
      const NocResults results = send_rows(fmt::format("0,0,{},4", destination), {setting}, timing);
      EXPECT_EQ(results.worst_latency(), 3 * hops + 4 + 4) << setting << " to " << destination;
      EXPECT_EQ(results.flit_hops, 4 * hops);
    }
  }
}

TEST(Topologies, AMulticastCrossesEachLinkOnce) {
  // Round the ring of row 0 to columns 2 and 3, and the other way to 7 and 6.
  EXPECT_EQ(send_rows("0,0,2 3 6 7,1", {torus}).flit_hops, 3U + 2U);
  // From 6 to 7 lies before the wrap, and to 1 beyond it.
  EXPECT_EQ(send_rows("0,6,7 1,1", {torus}).flit_hops, 3U);
  // Three up, two down to the far corner's router of level 1, and one to each of its four cores.
  EXPECT_EQ(send_rows("0,0,54 55 62 63,1", {tree}).flit_hops, 3U + 2U + 4U);
}

TEST(Topologies, HalfOfAHopsEnergyFollowsTheLengthOfItsWires) {
  const auto hops_worth = [](const std::string& setting, int destination) {
    const Settings settings{setting, "chip.noc.energy_per_bit=1 pJ"};
    return send_rows(fmt::format("0,0,{},1", destination), settings).energy_j / 32e-12;
  };
  EXPECT_NEAR(hops_worth(torus, 7), 1.5, 1e-9);
  // The links of an H-tree are 1, 2 and 4 cores long, on the way up and again down.
  EXPECT_NEAR(hops_worth(tree, 63), 2 * (1 + 1.5 + 2.5), 1e-9);
}

TEST(Topologies, AreaCountsEveryBufferAndCrosspoint) {
  const auto area_um2 = [](const std::string& setting) {
    return 1e12 * load_chip("seneca", {setting, "chip.noc.router.area_per_bit=1 um2"}).area_m2();
  };
  const double mesh = area_um2("chip.noc.topology=mesh");
  const double second_channel = 64 * 5 * 8 * 32;
  EXPECT_NEAR(area_um2("chip.noc.virtual_channels=2") - mesh, second_channel, 1);
  EXPECT_NEAR(area_um2(torus) - mesh, second_channel, 1);
  // A tree has 64 routers of 2 ports, and 21 of 5.
  const double tree_channel = (64 * 2 + 21 * 5) * 8 * 32;
  EXPECT_NEAR(area_um2("chip.noc={topology: tree, virtual_channels: 2}") - area_um2(tree),
              tree_channel, 1);
}

TEST(VirtualChannels, APacketPassesOneThatIsBlocked) {
  // Node 2 keeps the link to node 3 for 200 cycles, and node 0's first packet waits for it. The
  // second only goes to node 2's router, and turns there.
  const std::string rows = "0,2,3,200\n0,0,3,4\n1,0,10,1";
  EXPECT_GT(send_rows(rows, {}).packets[2].tail_arrival, 200U);
  // It leaves after the first packet's four flits, and may yield its port to each once more.
  const Cycles alone = 4 + 3 * 3 + 1 + 4;
  EXPECT_THAT(send_rows(rows, {"chip.noc.virtual_channels=2"}).packets[2].tail_arrival,
              AllOf(::testing::Ge(alone), ::testing::Le(alone + 4)));
}

TEST(AdaptiveRouting, APacketAvoidsABusyLinkAndIsCountedWhereItWent) {
  // Two long packets hold both virtual channels from router 2 to 3. The third reaches router 2
  // through the row above them.
  const std::string rows = "0,1,3,200\n0,2,4,200\n20,2,11,1";
  const NocResults results = send_rows(rows, {"chip.noc.routing=adaptive"});
  const auto flits_between = [&](const std::string& from, const std::string& to) {
    const auto link = std::ranges::find_if(
        results.links, [&](const LinkResult& each) { return each.from == from && each.to == to; });
    return link == results.links.end() ? 0 : link->flits;
  };
  EXPECT_EQ(flits_between("router (2, 0)", "router (3, 0)"), 400U);
  EXPECT_EQ(flits_between("router (2, 0)", "router (2, 1)"), 1U);
  EXPECT_EQ(flits_between("router (2, 1)", "router (3, 1)"), 1U);
}

TEST(Topologies, WhatCouldDeadlockOrCannotWorkIsRefused) {
  EXPECT_THAT(refusal_of({torus, "chip.noc.virtual_channels=1"}),
              HasSubstr("could deadlock with fewer than 2 virtual channels"));
  EXPECT_THAT(refusal_of({"chip.noc={routing: adaptive, virtual_channels: 1}"}),
              HasSubstr("could deadlock"));
  EXPECT_THAT(refusal_of({torus, "chip.noc={routing: xy-yx, virtual_channels: 3}"}),
              HasSubstr("fewer than 4"));
  EXPECT_THAT(refusal_of({torus, "chip.noc.routing=adaptive"}), HasSubstr("could deadlock"));
  EXPECT_THAT(refusal_of({tree, "chip.noc.routing=xy-yx"}), HasSubstr("only one way"));
  EXPECT_THAT(refusal_of({torus, "chip.chips.width=2"}), HasSubstr("a board's chips"));
  EXPECT_THAT(refusal_of({tree, "chip.noc={tree: {branching: 4}, virtual_channels: 4}"}),
              HasSubstr("at most 3 virtual channels"));
}

/// Kills up to three links or routers, some of them later.
void break_at_random(Topology& topology, RandomStream& random) {
  std::vector<MeshFault> faults;
  for (std::uint64_t left = random.below(4); left > 0; --left) {
    const LinkId link(random.below(topology.hop_links()));
    MeshFault fault{topology.start_of(link), topology.end_of(link), 100 * random.below(3)};
    if (fault.router != topology.router_number(topology.host()) && random.chance(0.3)) {
      fault.neighbour.reset();
    }
    faults.push_back(fault);
  }
  topology.set_faults(faults);
}

void expect_no_dead_link(const RouteTable& routes, RouteId id) {
  const Pathfinder& paths = routes.paths();
  for (std::size_t era = 0; era < paths.eras(); ++era) {
    for (const RouteId way : routes[id].ways.empty() ? std::vector{id} : routes[id].ways[era]) {
      EXPECT_EQ(routes[way].last_links.size(), routes[id].last_links.size());
      for (const Branch& branch : routes[way].branches) {
        EXPECT_FALSE(paths.is_dead(branch.link, era));
      }
    }
  }
}

TEST(Topologies, NoWaysOrTreesWaitInACycleOrTakeADeadLink) {
  RandomStream random(1, "cycles");
  for (const std::string& interconnect : interconnects) {
    for (int trial = 0; trial < 6; ++trial) {
      const std::string size = fmt::format("chip.mesh={{width: {}, height: {}}}",
                                           1 + random.below(6), 1 + random.below(5));
      SCOPED_TRACE(fmt::format("{} {} in trial {}", interconnect, size, trial));
      Topology topology = load_chip("seneca", {interconnect, size}).topology;
      break_at_random(topology, random);
      RouteTable routes(topology, true);
      std::vector<TileId> tiles = tiles_of(topology);
      std::erase_if(tiles, [&](TileId tile) { return routes.paths().is_cut_off(tile, 0); });
      for (int route = 0; route < 60; ++route) {
        random.shuffle(tiles);
        const auto last = tiles.begin() + 1 + static_cast<int>(random.below(tiles.size()));
        expect_no_dead_link(routes, routes.find(tiles.back(), {tiles.begin(), last}));
      }
      EXPECT_NO_THROW(check_free_of_deadlock(routes, {}));
    }
  }
}

/// All routers in one ring, by their numbers. With one class of channels it can deadlock.
template <int Classes>
class TestRing : public RouterGraph {
 public:
  std::size_t ports(std::size_t /*router*/) const override { return 2; }
  std::optional<Link> link(std::size_t router, std::size_t port) const override {
    return Link{(router + (port == 0 ? 1 : routers() - 1)) % routers(), port ^ 1};
  }
  Rule rule() const override { return {.channel_classes = Classes}; }
  Turn turn(const Journey& journey, std::size_t router) const override {
    return {0, router < journey.source ? Classes - 1 : 0};
  }
};

const Registration<RouterGraph, TestRing<1>> careless_ring("careless-ring", "It can deadlock");
const Registration<RouterGraph, TestRing<2>> careful_ring("careful-ring", "It has a dateline");

struct BoastfulRing : TestRing<1> {
  Rule rule() const override { return {.is_proven_free_of_deadlock = true}; }
};

/// Packets shuttle between two neighbours.
struct LostRing : BoastfulRing {
  Turn turn(const Journey& /*journey*/, std::size_t router) const override { return {router % 2}; }
};

const Registration<RouterGraph, BoastfulRing> boastful_ring("boastful-ring", "Its proof is wrong");
const Registration<RouterGraph, LostRing> lost_ring("lost-ring", "Nothing arrives");

TEST(Topologies, AWrongProofOrRuleIsFoundOut) {
  const Chip chip = load_chip("seneca", {"chip.noc.topology=boastful-ring"});
  const SyntheticStudy overload{{Pattern::uniform, 0.9, 8, 1, 8, 8}, 100, 500};
  EXPECT_THAT(input_error([&] { study_noc(chip, overload, Timing::cycle); }),
              HasSubstr("could deadlock"));
  const Settings crowded{"workload={size: 32, generations: 3}", "chip.mapping.mapper=round-robin",
                         "chip.noc={topology: boastful-ring, buffer_flits: 1}"};
  EXPECT_THAT(input_error([&] { run("life", crowded, {.timing = Timing::cycle}); }),
              HasSubstr("could deadlock"));
  EXPECT_THAT(refusal_of({"chip.noc.topology=lost-ring"}), HasSubstr("never reaches"));
  EXPECT_THAT(refusal_of({"chip.noc={topology: careful-ring, routing: adaptive}"}),
              HasSubstr("no such rule"));
}

TEST(Topologies, OneFromOutsideRunsUnlessItCanDeadlock) {
  EXPECT_THAT(refusal_of({"chip.noc.topology=careless-ring"}), HasSubstr("a cycle of 64 links"));
  const std::string ring = "chip.noc.topology=careful-ring";
  EXPECT_EQ(send_rows("0,1,0,1", {ring}).worst_latency(), 3U * 63 + 1 + 4);
  const std::string board = "workload={size: 32, generations: 3}";
  EXPECT_EQ(run("life", {board, ring}, {.timing = Timing::cycle}).spike_digest,
            run("life", {board}, {.timing = Timing::none}).spike_digest);
}

TEST(DeadLinks, PacketsGoRoundFromTheFaultsTimeOn) {
  // At 200 MHz, the link dies in cycle 200.
  const Settings settings{
      "chip={clock: 200 MHz, noc: {faults: [{link: [[4, 3], [3, 3]], at: 1 us}]}}"};
  for (const Timing timing : {Timing::cycle, Timing::fast}) {
    const NocResults results = send_rows("0,27,28,1\n300,27,28,1\n400,28,27,1", settings, timing);
    EXPECT_EQ(results.packets[0].tail_arrival, 3U * 1 + 5);
    EXPECT_EQ(results.packets[1].tail_arrival, 300 + 3U * 3 + 5);
    EXPECT_EQ(results.packets[2].tail_arrival, 400 + 3U * 3 + 5);
  }
  // A packet that is under way has 100 flits, and the one after the fault waits for its tail.
  const NocResults drained = send_rows("190,27,28,100\n201,0,1,1", settings);
  EXPECT_EQ(drained.packets[0].tail_arrival, 190U + 3 + 100 + 4);
  EXPECT_EQ(drained.packets[1].tail_arrival, drained.packets[0].tail_arrival + 3 + 5);
}

TEST(DeadLinks, ACoreThatIsCutOffIsNamed) {
  const std::string corner = "chip.noc.faults=[{link: [[7, 7], [6, 7]]}, {router: [7, 6]}]";
  const Chip chip = load_chip("seneca", {corner});
  EXPECT_THAT(chip.warnings, ElementsAre(HasSubstr("cut off core (7, 6), core (7, 7), which")));
  EXPECT_EQ(std::ranges::count(chip.cores, true, &CoreSpec::is_dead), 2);
  EXPECT_THAT(send_rows("0,0,63,1\n0,0,1,1", {corner}).warnings.back(),
              HasSubstr("1 packet was not sent"));
  EXPECT_THAT(load_chip("seneca", {tree, "chip.noc.faults=[{router: [3, 0, 1]}]"}).warnings,
              ElementsAre(HasSubstr("core (6, 0), core (7, 0), core (6, 1), core (7, 1), which")));

  const Settings later{"workload={size: 32, generations: 9}", "chip.mapping.mapper=round-robin",
                       "chip.noc.faults=[{router: [1, 0], at: 1 us}]"};
  for (const Timing timing : {Timing::cycle, Timing::fast}) {
    EXPECT_THAT(input_error([&] { run("life", later, {.timing = timing}); }),
                HasSubstr("core (1, 0) is cut off from cycle"));
  }
}

TEST(DeadLinks, WrongOnesAreRefused) {
  const auto refusal = [](const std::string& fault) {
    return refusal_of({"chip.noc.faults=[" + fault + "]"});
  };
  EXPECT_THAT(refusal("{link: [[0, 0], [1, 1]]}"), HasSubstr("has links to (1, 0), (0, 1)"));
  EXPECT_THAT(refusal("{link: [0, 1]}"), HasSubstr("needs two routers"));
  EXPECT_THAT(refusal("{router: [8, 0]}"), HasSubstr("from (0, 0) to (7, 7)"));
  EXPECT_THAT(refusal("{router: 3}"), HasSubstr("does not name a router"));
  EXPECT_THAT(refusal("{router: [0, 0]}"), HasSubstr("the host's router"));
  EXPECT_THAT(refusal("{at: 1 us}"), HasSubstr("either a 'router' or a 'link'"));
}

}  // namespace
}  // namespace spikeloom::test
