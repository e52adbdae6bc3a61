// How recorded values become the spikes of a stimulus.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "importers/events/recordings.hpp"

namespace spikeloom {

InputCoding::InputCoding(const Recordings& recordings, double resolution, const Location& where) {
  // A whole spike counts as the largest, unless the unit is too fine to reach 1.
  double largest = resolution > 0x1p-30 ? 1 : resolution;
  for (const std::vector<InputEvent>& sample : recordings.samples) {
    for (const InputEvent& event : sample) {
      largest = std::max<double>(largest, std::abs(event.value));
      is_graded_ |= event.value != 1;
      unit_ = event.value == std::floor(event.value) ? unit_ : resolution;
    }
  }
  if (!(largest / unit_ < 0x1p30)) {
    throw InputError(
        where, fmt::format("an input of {} is too large to send in steps of {}", largest, unit_),
        "Scale the input down.");
  }
  peak_ = std::llround(std::ceil(largest / unit_));
}

Population InputCoding::make_stimulus(std::string name, Shape shape) const {
  return {.name = std::move(name), .shape = shape, .graded = is_graded_, .peak = peak_};
}

std::vector<Spike> InputCoding::encode(std::span<const InputEvent> events, Shape shape) const {
  std::vector<Spike> spikes;
  for (const InputEvent& event : events) {
    if (const std::int32_t value = spike_value(event.value / unit_); value != 0) {
      spikes.push_back({shape.coord(event.neuron), value});
    }
  }
  return spikes;
}

}  // namespace spikeloom
