#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace spikeloom {

/// A position in one kind of list. `Tag` keeps a core's number from being used as a slice's.
template <typename Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(std::size_t value) : value_(static_cast<std::uint32_t>(value)) {}

  constexpr std::uint32_t value() const { return value_; }
  constexpr auto operator<=>(const Index&) const = default;

 private:
  std::uint32_t value_ = 0;
};

/// The indices below a bound, for range-based loops.
template <typename Id>
class IndexRange {
 public:
  struct Iterator {
    std::size_t position;

    Id operator*() const { return Id(position); }
    void operator++() { ++position; }
    bool operator==(const Iterator&) const = default;
  };

  explicit IndexRange(std::size_t size) : size_(size) {}

  Iterator begin() const { return {0}; }
  Iterator end() const { return {size_}; }

 private:
  std::size_t size_;
};

/// A vector that only its own kind of index can subscript.
template <typename Id, typename T>
class IndexedVector {
 public:
  IndexedVector() = default;
  explicit IndexedVector(std::size_t size) : items_(size) {}

  Id add(T item) {
    items_.push_back(std::move(item));
    return Id(items_.size() - 1);
  }

  T& operator[](Id id) { return items_[id.value()]; }
  const T& operator[](Id id) const { return items_[id.value()]; }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  IndexRange<Id> ids() const { return IndexRange<Id>(items_.size()); }

  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }

 private:
  std::vector<T> items_;
};

using PopulationId = Index<struct PopulationTag>;
using SliceId = Index<struct SliceTag>;
/// Something attached to the network on chip: a core, or the host.
using TileId = Index<struct TileTag>;

}  // namespace spikeloom
