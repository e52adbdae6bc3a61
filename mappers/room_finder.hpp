#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "mappers/site.hpp"

namespace spikeloom {

/// Finds the nearest of some cores that has room, without asking them all. A tree over their
/// positions bounds the room in each region, and a search tightens the bounds that it passes.
class RoomFinder {
 public:
  struct Core {
    TileId tile;
    Position position;
  };

  struct Wish {
    Position near;
    /// No core with less room than this will do.
    Resources least;
    /// Whether a core with that much does.
    std::function<bool(TileId)> suits;
  };

  /// `room_of` gives what is free on a core, which must never grow.
  RoomFinder(std::vector<Core> cores, std::function<Resources(TileId)> room_of);

  /// Of those that are equally near, the one with the lowest number.
  std::optional<TileId> find(const Wish& wish);

 private:
  /// The cores from `first` up to `end`. Its halves are the regions 2n + 1 and 2n + 2.
  struct Region {
    std::size_t first = 0;
    std::size_t end = 0;
    Position lowest;
    Position highest;
    Resources most_room;

    int distance_to(Position place) const;
  };

  using Found = std::optional<std::pair<int, TileId>>;

  void build(std::size_t number, std::size_t first, std::size_t end);
  void tighten(std::size_t number);
  void search(std::size_t number, const Wish& wish, Found& best);

  std::vector<Core> cores_;
  std::function<Resources(TileId)> room_of_;
  std::vector<Region> regions_;
};

}  // namespace spikeloom
