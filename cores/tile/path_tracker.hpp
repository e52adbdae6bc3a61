#pragma once

#include <array>
#include <cstdint>

#include "noc/path_stamp.hpp"

namespace spikeloom {

/// The critical path that ends at one tile's present. A busy tile was held up by its own work. An
/// idle one was held up by the message that ended its wait, and takes over the path of that.
class PathTracker {
 public:
  Ticks end() const { return latest_.end; }

  /// The time from its end until `until`, if there is any, was spent on `entry`.
  void extend(PathEntry entry, Ticks until) {
    if (until <= latest_.end) {
      return;
    }
    if (entry != latest_.entry) {
      if (stretch_count_ == stretches_.size()) {
        add_up();
      }
      stretches_[stretch_count_++] = latest_;
    }
    latest_ = {until, entry};
  }

  /// For a message that arrived after its end. The time in flight goes to `flight`.
  void follow(const PathStamp& stamp, PathEntry flight, Ticks until) {
    totals_ = stamp.totals;
    stretches_[0] = {std::min(stamp.end, until), stamp.last};
    stretch_count_ = 1;
    latest_ = {until, flight};
  }

  void stamp(PathStamp& stamp) {
    if (stretch_count_ > 0) {
      add_up();
    }
    stamp.totals = totals_;
    stamp.end = latest_.end;
    stamp.last = latest_.entry;
  }

  PathTotals totals() const {
    PathTotals all = totals_;
    add_stretches_to(all);
    all.extend(latest_.entry, latest_.end);
    return all;
  }

 private:
  /// It starts where the one before ends.
  struct Stretch {
    Ticks end = 0;
    PathEntry entry = PathEntry::waiting;
  };

  void add_stretches_to(PathTotals& totals) const {
    for (std::size_t i = 0; i < stretch_count_; ++i) {
      totals.extend(stretches_[i].entry, stretches_[i].end);
    }
  }

  [[gnu::noinline]] void add_up() {
    add_stretches_to(totals_);
    stretch_count_ = 0;
  }

  // Most messages lead to no other, so the stretches are added up only when one is sent.
  Stretch latest_;
  std::size_t stretch_count_ = 0;
  PathTotals totals_;
  std::array<Stretch, 6> stretches_;
};

}  // namespace spikeloom
