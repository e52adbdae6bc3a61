#include "mappers/room_finder.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace spikeloom {

RoomFinder::RoomFinder(std::vector<Core> cores, std::function<Resources(TileId)> room_of)
    : cores_(std::move(cores)),
      room_of_(std::move(room_of)),
      regions_(2 * std::bit_ceil(cores_.size())) {
  std::ranges::sort(cores_, {}, [](const Core& core) { return z_order(core.position); });
  if (!cores_.empty()) {
    build(0, 0, cores_.size());
  }
}

int RoomFinder::Region::distance_to(Position place) const {
  return distance(
      place, {std::clamp(place.x, lowest.x, highest.x), std::clamp(place.y, lowest.y, highest.y)});
}

void RoomFinder::build(std::size_t number, std::size_t first, std::size_t end) {
  Region& region = regions_[number];
  region = {first, end, cores_[first].position, cores_[first].position};
  if (end - first > 1) {
    build(2 * number + 1, first, std::midpoint(first, end));
    build(2 * number + 2, std::midpoint(first, end), end);
    const Region& one = regions_[2 * number + 1];
    const Region& other = regions_[2 * number + 2];
    region.lowest = {std::min(one.lowest.x, other.lowest.x),
                     std::min(one.lowest.y, other.lowest.y)};
    region.highest = {std::max(one.highest.x, other.highest.x),
                      std::max(one.highest.y, other.highest.y)};
  }
  tighten(number);
}

void RoomFinder::tighten(std::size_t number) {
  Region& region = regions_[number];
  if (region.end - region.first == 1) {
    region.most_room = room_of_(cores_[region.first].tile);
    return;
  }
  region.most_room = regions_[2 * number + 1].most_room;
  region.most_room.widen_to(regions_[2 * number + 2].most_room);
}

void RoomFinder::search(std::size_t number, const Wish& wish, Found& best) {
  const Region& region = regions_[number];
  const int nearest = region.distance_to(wish.near);
  if ((best && nearest > best->first) || !wish.least.fit(region.most_room)) {
    return;
  }
  if (region.end - region.first > 1) {
    const bool is_second_nearer = regions_[2 * number + 2].distance_to(wish.near) <
                                  regions_[2 * number + 1].distance_to(wish.near);
    search(2 * number + (is_second_nearer ? 2 : 1), wish, best);
    search(2 * number + (is_second_nearer ? 1 : 2), wish, best);
  } else if (const std::pair found{nearest, cores_[region.first].tile}; wish.suits(found.second)) {
    best = std::min(best.value_or(found), found);
  }
  tighten(number);
}

std::optional<TileId> RoomFinder::find(const Wish& wish) {
  Found best;
  if (!cores_.empty()) {
    search(0, wish, best);
  }
  return best ? std::optional(best->second) : std::nullopt;
}

}  // namespace spikeloom
