#pragma once

#include <cstdint>
#include <vector>

#include "base/divisor.hpp"
#include "network/geometry.hpp"

namespace spikeloom {

/// Numbers the neurons of a box by row, column and channel. It is small, so that a loop over spikes
/// can keep a copy in registers.
class BoxOrder {
 public:
  static constexpr std::uint32_t absent = ~std::uint32_t{0};

  BoxOrder() = default;
  explicit BoxOrder(const Box& box);

  Coord at(std::uint32_t local) const {
    const auto [position, channel] = channels_.divide(local);
    const auto [row, column] = columns_.divide(position);
    return {corner_.channel + channel, corner_.row + row, corner_.column + column};
  }

  std::uint32_t find(Coord at) const {
    // A coordinate before the corner wraps round to a large number.
    const std::uint32_t channel = at.channel - corner_.channel;
    const std::uint32_t row = at.row - corner_.row;
    const std::uint32_t column = at.column - corner_.column;
    if (channel >= sides_.channel || row >= sides_.row || column >= sides_.column) {
      return absent;
    }
    return (row * sides_.column + column) * sides_.channel + channel;
  }

 private:
  Coord corner_;
  Coord sides_;
  Divisor channels_;
  Divisor columns_;
};

/// An ordered set of one population's neurons: a box, which is fast, or any list.
///
/// A neuron's position in the set is its *local* index. A box is ordered by row, then column, then
/// channel, so that the targets of a convolution lie side by side. A list is ordered by number.
class NeuronSet {
 public:
  /// Local indices have 32 bits.
  static constexpr std::int64_t largest = std::int64_t{1} << 30;
  static constexpr std::uint32_t absent = BoxOrder::absent;

  NeuronSet(Shape shape, Box box);
  NeuronSet(Shape shape, std::vector<std::int64_t> numbers);

  const Shape& shape() const { return shape_; }
  bool is_box() const { return listed_.empty(); }
  /// The smallest box around the set.
  const Box& bounds() const { return bounds_; }
  std::int64_t size() const { return is_box() ? bounds_.size() : std::ssize(listed_); }

  Coord at(std::uint32_t local) const {
    return is_box() ? box_order_.at(local) : shape_.coord(listed_[local]);
  }

  std::int64_t number(std::uint32_t local) const { return shape_.number(at(local)); }

  /// A neuron's local index, or `absent`. (An optional costs a store-forwarding stall per spike.)
  std::uint32_t find(Coord at) const {
    const std::uint32_t in_bounds = box_order_.find(at);
    return is_box() || !bounds_.contains(at) ? in_bounds : find_listed(shape_.number(at));
  }

  /// Calls `loop` with something that has this set's `at` and `find`, and is as quick as can be.
  void with_order(auto loop) const { is_box() ? loop(BoxOrder(box_order_)) : loop(*this); }

  /// The neurons' numbers, as ascending runs.
  std::vector<Range> runs() const;

 private:
  void set_bounds(const Box& box);
  std::uint32_t find_listed(std::int64_t number) const;

  Shape shape_;
  Box bounds_;
  BoxOrder box_order_;  ///< Of the bounds.
  std::vector<std::int64_t> listed_;
};

/// Appends to ascending runs, joining those that touch or overlap.
void append_run(std::vector<Range>& runs, Range run);
std::int64_t total_size(const std::vector<Range>& runs);

/// Runs in any order, as ascending ones.
std::vector<Range> merge_runs(std::vector<Range> runs);
/// Numbers in any order, and with repeats, as ascending runs.
std::vector<Range> to_runs(std::vector<std::int64_t> numbers);

}  // namespace spikeloom
