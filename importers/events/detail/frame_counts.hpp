#pragma once

#include <string>
#include <vector>

#include "importers/events/events.hpp"

namespace spikeloom::events {

/// Adds up events by sample, step and neuron as they come, so that its memory follows the sums.
class FrameCounts {
 public:
  FrameCounts(std::int64_t neurons, const std::string& file);

  void select_sample(std::size_t sample);
  void add(const InputEvent& event);
  /// Each sample by step and then neuron, with at most one event for both.
  std::vector<std::vector<InputEvent>> finish();

 private:
  void make_room(std::vector<InputEvent>& events);

  const std::string& file_;
  std::vector<std::vector<InputEvent>> samples_;
  std::size_t selected_ = 0;
  /// By the low bits of a neuron, where in its sample its last event was put. It is only a hint.
  std::vector<std::uint32_t> latest_;
};

}  // namespace spikeloom::events
