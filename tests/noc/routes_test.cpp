#include "noc/routes.hpp"

#include <set>

#include "base/random.hpp"
#include "noc/settings.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(Routes, ATreeSharesWhatCopiesRepeat) {
  // From (0, 0) to (2, 0), (2, 2) and (1, 1): the row twice, two up, and one up.
  const Topology mesh(3, 3, {0, 0});
  const std::vector<TileId> destinations{TileId(2), TileId(8), TileId(4)};
  RouteTable trees(mesh, true);
  RouteTable copies(mesh, false);
  EXPECT_EQ(trees[trees.find(TileId(0), destinations)].hops, 2U + 2 + 1);
  EXPECT_EQ(copies[copies.find(TileId(0), destinations)].hops, 2U + 4 + 2);
  EXPECT_EQ(copies[copies.find(TileId(0), destinations)].copies, 3U);
  EXPECT_EQ(trees.find(TileId(0), {TileId(8), TileId(4), TileId(2)}), RouteId(0));
}

std::set<LinkId> xy_path(const Topology& mesh, TileId source, TileId destination) {
  std::set<LinkId> links{mesh.injection(source), mesh.ejection(destination)};
  Position at = mesh.position(source);
  const Position goal = mesh.position(destination);
  for (; at.x != goal.x; at.x += goal.x > at.x ? 1 : -1) {
    links.insert(mesh.hop(at, goal.x > at.x ? Direction::plus_x : Direction::minus_x));
  }
  for (; at.y != goal.y; at.y += goal.y > at.y ? 1 : -1) {
    links.insert(mesh.hop(at, goal.y > at.y ? Direction::plus_y : Direction::minus_y));
  }
  return links;
}

TEST(Routes, ATreeIsTheUnionOfItsXyPathsWithEachLinkOnce) {
  RandomStream random(1, "routes");
  const Topology mesh(5, 4, {3, 1});
  RouteTable routes(mesh, true);
  for (int trial = 0; trial < 200; ++trial) {
    const TileId source(random.below(mesh.tiles()));
    std::vector<TileId> destinations;
    std::set<LinkId> expected;
    for (const TileId tile : IndexRange<TileId>(mesh.tiles())) {
      if (random.chance(0.3)) {
        destinations.push_back(tile);
        expected.merge(xy_path(mesh, source, tile));
      }
    }
    std::vector<LinkId> links;
    for (const Branch& branch : routes[routes.find(source, destinations)].branches) {
      links.push_back(branch.link);
    }
    std::ranges::sort(links);
    EXPECT_EQ(links, std::vector(expected.begin(), expected.end()));
  }
}

TEST(PacketFormat, CountsPacketsAndFlits) {
  std::vector<Spike> spikes(21);
  spikes.back().at.column = 1;
  const auto size = [&](const PacketFormat& format, bool positions_matter = true) {
    const TrafficSize traffic = Packetiser(format, positions_matter).size_of(spikes);
    return std::vector{traffic.packets, traffic.flits};
  };
  constexpr auto compressed = PacketFormat::Kind::compressed;
  EXPECT_THAT(size({}), ElementsAre(21, 21));
  EXPECT_THAT(size({.flit_bits = 12}), ElementsAre(21, 63));
  // 16 spikes fill a packet of 1 + 8 flits; the other 5 take 1 + 3.
  EXPECT_THAT(size({.kind = compressed}), ElementsAre(2, 9 + 4));
  EXPECT_THAT(size({.kind = compressed, .max_spikes = 9}), ElementsAre(3, 6 + 6 + 3));
  EXPECT_THAT(size({.kind = compressed, .one_position = true}), ElementsAre(3, 9 + 3 + 2));
  EXPECT_THAT(size({.kind = compressed, .one_position = true}, false), ElementsAre(2, 9 + 4));
}

}  // namespace
}  // namespace spikeloom::test
