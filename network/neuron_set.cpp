#include "network/neuron_set.hpp"

#include <algorithm>
#include <stdexcept>

namespace spikeloom {
namespace {

void widen(Range& range, std::int64_t value) {
  const Range point{value, value + 1};
  range = range.size() == 0
              ? point
              : Range{std::min(range.begin, point.begin), std::max(range.end, point.end)};
}

/// Sorts, and may drop repeats. Ticking numbers off is far quicker where they lie close together.
void sort_numbers(std::vector<std::int64_t>& numbers) {
  const auto [least, most] = std::ranges::minmax_element(numbers);
  if (numbers.empty() || *most - *least > 16 * std::ssize(numbers)) {
    std::ranges::sort(numbers);
    return;
  }
  const std::int64_t first = *least;
  std::vector<std::uint8_t> is_listed(*most - first + 1);
  for (const std::int64_t number : numbers) {
    is_listed[number - first] = 1;
  }
  numbers.clear();
  for (std::int64_t offset = 0; offset < std::ssize(is_listed); ++offset) {
    if (is_listed[offset] != 0) {
      numbers.push_back(first + offset);
    }
  }
}

bool is_within(Range inner, std::int64_t extent) {
  return 0 <= inner.begin && inner.begin < inner.end && inner.end <= extent;
}

}  // namespace

BoxOrder::BoxOrder(const Box& box) : channels_(box.channels.size()), columns_(box.columns.size()) {
  const auto narrow = [](std::int64_t value) { return static_cast<std::uint32_t>(value); };
  corner_ = {narrow(box.channels.begin), narrow(box.rows.begin), narrow(box.columns.begin)};
  sides_ = {narrow(box.channels.size()), narrow(box.rows.size()), narrow(box.columns.size())};
}

NeuronSet::NeuronSet(Shape shape, Box box) : shape_(shape) {
  if (!is_within(box.channels, shape.channels) || !is_within(box.rows, shape.rows) ||
      !is_within(box.columns, shape.columns)) {
    throw std::invalid_argument("a box of neurons is empty or outside its population");
  }
  set_bounds(box);
}

NeuronSet::NeuronSet(Shape shape, std::vector<std::int64_t> numbers)
    : shape_(shape), listed_(std::move(numbers)) {
  std::ranges::sort(listed_);
  if (listed_.empty() || listed_.front() < 0 || listed_.back() >= shape.size() ||
      std::ranges::adjacent_find(listed_) != listed_.end()) {
    throw std::invalid_argument("a list of neurons is empty, repeats one or leaves its population");
  }
  Box box;
  for (const std::int64_t number : listed_) {
    const Coord at = shape.coord(number);
    widen(box.channels, at.channel);
    widen(box.rows, at.row);
    widen(box.columns, at.column);
  }
  set_bounds(box);
}

void NeuronSet::set_bounds(const Box& box) {
  bounds_ = box;
  box_order_ = BoxOrder(box);
}

std::uint32_t NeuronSet::find_listed(std::int64_t number) const {
  const auto found = std::ranges::lower_bound(listed_, number);
  if (found == listed_.end() || *found != number) {
    return absent;
  }
  return found - listed_.begin();
}

std::vector<Range> NeuronSet::runs() const {
  if (is_box() && bounds_.rows.size() * bounds_.columns.size() == shape_.positions()) {
    return {
        {bounds_.channels.begin * shape_.positions(), bounds_.channels.end * shape_.positions()}};
  }
  if (!is_box()) {
    return to_runs(listed_);
  }
  std::vector<Range> runs;
  for (std::int64_t channel = bounds_.channels.begin; channel < bounds_.channels.end; ++channel) {
    for (std::int64_t row = bounds_.rows.begin; row < bounds_.rows.end; ++row) {
      const std::int64_t start = (channel * shape_.rows + row) * shape_.columns;
      append_run(runs, {start + bounds_.columns.begin, start + bounds_.columns.end});
    }
  }
  return runs;
}

void append_run(std::vector<Range>& runs, Range run) {
  if (run.size() == 0) {
    return;
  }
  if (!runs.empty() && run.begin <= runs.back().end) {
    runs.back().end = std::max(runs.back().end, run.end);
  } else {
    runs.push_back(run);
  }
}

std::int64_t total_size(const std::vector<Range>& runs) {
  std::int64_t total = 0;
  for (const Range run : runs) {
    total += run.size();
  }
  return total;
}

std::vector<Range> merge_runs(std::vector<Range> runs) {
  std::ranges::sort(runs, {}, &Range::begin);
  std::vector<Range> merged;
  for (const Range run : runs) {
    append_run(merged, run);
  }
  return merged;
}

std::vector<Range> to_runs(std::vector<std::int64_t> numbers) {
  sort_numbers(numbers);
  std::vector<Range> runs;
  for (const std::int64_t number : numbers) {
    append_run(runs, {number, number + 1});
  }
  return runs;
}

}  // namespace spikeloom
