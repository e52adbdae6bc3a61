#include "mappers/room_finder.hpp"

#include "base/random.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

std::vector<RoomFinder::Core> all_cores_of(const Topology& mesh) {
  std::vector<RoomFinder::Core> cores;
  for (const TileId tile : mesh.cores()) {
    cores.push_back({tile, mesh.position(tile)});
  }
  return cores;
}

TEST(RoomFinder, FindsWhatAskingEveryCoreFinds) {
  const Topology mesh(13, 7, {});
  RandomStream random(1, "room");
  const auto draw = [&random](std::uint64_t most) {
    return Resources{.memory_bits = static_cast<std::int64_t>(random.below(most)),
                     .neurons = static_cast<std::int64_t>(random.below(most))};
  };
  IndexedVector<TileId, Resources> room(mesh.core_count());
  std::ranges::generate(room, [&draw] { return draw(30); });
  RoomFinder finder(all_cores_of(mesh), [&room](TileId tile) { return room[tile]; });
  for (int piece = 0; piece < 400; ++piece) {
    const Resources needs = draw(12);
    const Position near = mesh.position(TileId(random.below(mesh.core_count())));
    const auto suits = [&](TileId tile) { return needs.fit(room[tile]) && tile.value() % 5 != 0; };
    std::optional<TileId> nearest;
    for (const TileId tile : mesh.cores()) {
      if (suits(tile) && (!nearest || distance(near, mesh.position(tile)) <
                                          distance(near, mesh.position(*nearest)))) {
        nearest = tile;
      }
    }
    ASSERT_EQ(finder.find({near, needs, suits}), nearest);
    if (nearest) {
      room[*nearest] -= needs;
    }
  }
}

TEST(RoomFinder, FillsAMeshFromOneCornerWithoutAskingFullCoresAgain) {
  const Topology mesh(48, 48, {});
  IndexedVector<TileId, Resources> room(mesh.core_count());
  std::ranges::fill(room, Resources{.neurons = 1});
  RoomFinder finder(all_cores_of(mesh), [&room](TileId tile) { return room[tile]; });
  std::size_t asked = 0;
  const auto suits = [&](TileId tile) {
    ++asked;
    return room[tile].neurons > 0;
  };
  std::size_t placed = 0;
  while (const std::optional<TileId> tile = finder.find({{}, {.neurons = 1}, suits})) {
    room[*tile] = {};
    ++placed;
  }
  EXPECT_EQ(placed, mesh.core_count());
  // Only the free cores on the edge of the filled corner are equally near, and they are a diagonal.
  EXPECT_LT(asked, 48 * placed);
}

}  // namespace
}  // namespace spikeloom::test
