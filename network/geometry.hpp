#pragma once

#include <algorithm>
#include <cstdint>

namespace spikeloom {

/// A neuron's address in its population.
struct Coord {
  std::uint32_t channel = 0;
  std::uint32_t row = 0;
  std::uint32_t column = 0;

  bool operator==(const Coord&) const = default;
};

inline bool same_position(Coord first, Coord second) {
  return first.row == second.row && first.column == second.column;
}

/// The integers from `begin` up to, but without, `end`.
struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  std::int64_t size() const { return std::max<std::int64_t>(end - begin, 0); }
  bool contains(std::int64_t value) const { return begin <= value && value < end; }
  Range overlap(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  bool operator==(const Range&) const = default;
};

struct Box {
  Range channels;
  Range rows;
  Range columns;

  std::int64_t size() const { return channels.size() * rows.size() * columns.size(); }
  bool contains(Coord at) const {
    return channels.contains(at.channel) && rows.contains(at.row) && columns.contains(at.column);
  }
  bool operator==(const Box&) const = default;
};

/// A population's extent. Neurons are numbered by channel, then row, then column. A plain list of
/// neurons has that many channels, of one position each.
struct Shape {
  std::int64_t channels = 1;
  std::int64_t rows = 1;
  std::int64_t columns = 1;

  std::int64_t positions() const { return rows * columns; }
  std::int64_t size() const { return channels * positions(); }
  Box box() const { return {{0, channels}, {0, rows}, {0, columns}}; }

  std::int64_t number(Coord at) const { return (at.channel * rows + at.row) * columns + at.column; }
  Coord coord(std::int64_t number) const {
    return {static_cast<std::uint32_t>(number / positions()),
            static_cast<std::uint32_t>(number / columns % rows),
            static_cast<std::uint32_t>(number % columns)};
  }
  bool operator==(const Shape&) const = default;
};

}  // namespace spikeloom
