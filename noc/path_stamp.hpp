#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "base/clock.hpp"
#include "base/index.hpp"

namespace spikeloom {

/// What a stretch of the critical path was spent on. The layers follow these.
// NOLINTNEXTLINE(performance-enum-size): it also numbers the layers.
enum class PathEntry : std::uint32_t { mesh, synchronisation, memory, waiting, first_layer };

inline PathEntry path_entry_of(PopulationId layer) {
  return static_cast<PathEntry>(static_cast<std::uint32_t>(PathEntry::first_layer) + layer.value());
}

/// All the time from the start of a run until some moment, by entry. Every message takes a copy, so
/// the first entries are held in place, and copies share those of a deep network's later layers.
class PathTotals {
 public:
  Ticks end() const { return end_; }

  void extend(PathEntry entry, Ticks until) {
    const auto place = static_cast<std::size_t>(entry);
    Ticks& total = place < first_.size() ? first_[place] : own_later(place - first_.size());
    total += until - end_;
    end_ = until;
  }

  /// As far as the last that has any time.
  std::vector<Ticks> by_entry() const {
    std::vector<Ticks> ticks(first_.begin(), first_.end());
    if (later_) {
      ticks.insert(ticks.end(), later_->begin(), later_->end());
    }
    while (!ticks.empty() && ticks.back() == 0) {
      ticks.pop_back();
    }
    return ticks;
  }

  void pack(Bytes& bytes) const { bytes.put(by_entry()); }
  void unpack(Bytes& bytes) {
    *this = {};
    std::uint32_t entry = 0;
    for (const Ticks ticks : bytes.take<std::vector<Ticks>>()) {
      extend(static_cast<PathEntry>(entry++), end_ + ticks);
    }
  }

 private:
  Ticks& own_later(std::size_t place) {
    if (later_.use_count() != 1) {
      later_ = std::make_shared<std::vector<Ticks>>(later_ ? *later_ : std::vector<Ticks>{});
    }
    if (place >= later_->size()) {
      later_->resize(place + 1);
    }
    return (*later_)[place];
  }

  Ticks end_ = 0;
  std::array<Ticks, 7> first_{};
  std::shared_ptr<std::vector<Ticks>> later_;  ///< Not changed while it is shared.
};

/// The chain of work and waits that led to a message. It is the simulator's own note, and takes no
/// flits. The messages of one piece of work have the same totals, and differ in the last stretch.
struct PathStamp {
  PathTotals totals{};
  Ticks end = 0;
  PathEntry last = PathEntry::mesh;

  void pack(Bytes& bytes) const {
    totals.pack(bytes);
    bytes.put(end, last);
  }
  void unpack(Bytes& bytes) {
    totals.unpack(bytes);
    bytes.get(end, last);
  }
};

}  // namespace spikeloom
