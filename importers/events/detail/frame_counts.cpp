#include "importers/events/detail/frame_counts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/host_limits.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

std::uint64_t place_of(const InputEvent& event) {
  return std::uint64_t{event.step} << 32 | event.neuron;
}

/// Events mostly come in order of time, and then only each step's own need sorting.
void sort_by_place(std::vector<InputEvent>& events) {
  if (!std::ranges::is_sorted(events, {}, &InputEvent::step)) {
    std::ranges::sort(events, {}, place_of);
    return;
  }
  for (auto first = events.begin(); first != events.end();) {
    const auto end =
        std::ranges::upper_bound(first, events.end(), first->step, {}, &InputEvent::step);
    std::ranges::sort(first, end, {}, &InputEvent::neuron);
    first = end;
  }
}

void sort_and_merge(std::vector<InputEvent>& events) {
  sort_by_place(events);
  std::size_t kept = 0;
  for (std::size_t next = 0; next < events.size(); ++kept) {
    events[kept] = events[next];
    double sum = 0;
    for (; next < events.size() && place_of(events[next]) == place_of(events[kept]); ++next) {
      sum += events[next].value;
    }
    events[kept].value = to_event_value(sum);
  }
  events.resize(kept);
}

}  // namespace

FrameCounts::FrameCounts(std::int64_t neurons, const std::string& file)
    : file_(file),
      samples_(1),
      latest_(std::bit_ceil(static_cast<std::size_t>(std::min<std::int64_t>(neurons, 1 << 22)))) {}

void FrameCounts::select_sample(std::size_t sample) {
  samples_.resize(std::max(samples_.size(), sample + 1));
  selected_ = sample;
}

void FrameCounts::add(const InputEvent& event) {
  constexpr float largest_exact_count = 0x1p24F;
  std::vector<InputEvent>& events = samples_[selected_];
  std::uint32_t& latest = latest_[event.neuron & (latest_.size() - 1)];
  if (latest < events.size() && place_of(events[latest]) == place_of(event) &&
      std::abs(events[latest].value) < largest_exact_count) {
    events[latest].value += event.value;
    return;
  }
  if (events.size() == events.capacity()) {
    make_room(events);
  }
  latest = static_cast<std::uint32_t>(events.size());
  events.push_back(event);
}

/// Events that are out of order escape the hints, so they are merged before more memory is taken.
void FrameCounts::make_room(std::vector<InputEvent>& events) {
  constexpr std::size_t few = 1 << 16;
  if (events.size() < few) {
    return;
  }
  if (!std::ranges::is_sorted(events, {}, &InputEvent::step)) {
    sort_and_merge(events);
  }
  if (const std::size_t room = 2 * events.size(); room > events.capacity()) {
    require_memory(static_cast<double>(room * sizeof(InputEvent)), {file_},
                   "Count the events into fewer frames or inputs, with 'frame_time' or 'pool'.");
    events.reserve(room);
  }
}

std::vector<std::vector<InputEvent>> FrameCounts::finish() {
  for (std::vector<InputEvent>& events : samples_) {
    sort_and_merge(events);
  }
  return std::move(samples_);
}

}  // namespace spikeloom::events
