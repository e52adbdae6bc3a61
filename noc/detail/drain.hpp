#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "noc/pathfinder.hpp"

namespace spikeloom {

/// Keeps the routes of two eras apart, since together they could deadlock. When a link dies, the
/// packets that were sent before finish on their old routes, and later ones wait at their tiles.
class Drain {
 public:
  explicit Drain(const Pathfinder& paths) : paths_(paths), under_way_(paths.eras()) {}

  /// Returns the packet's era.
  std::size_t note_sent(Cycles cycle, std::size_t destinations) {
    const std::size_t era = std::max(paths_.era_at(cycle), open_era_);
    under_way_[era] += destinations;
    latest_era_ = std::max(latest_era_, era);
    return era;
  }
  void note_delivered() { --under_way_[open_era_]; }
  bool lets_in(std::size_t era) const { return era <= open_era_; }

  /// When `open_next_era` is due, if some packet waits for it and the mesh has drained.
  std::optional<Cycles> next_opening() const {
    const bool is_due = latest_era_ > open_era_ && under_way_[open_era_] == 0;
    return is_due ? std::optional(paths_.start_of(open_era_ + 1)) : std::nullopt;
  }
  void open_next_era() { ++open_era_; }

 private:
  const Pathfinder& paths_;
  std::vector<std::uint64_t> under_way_;  ///< Deliveries, by era.
  std::size_t open_era_ = 0;
  std::size_t latest_era_ = 0;
};

}  // namespace spikeloom
