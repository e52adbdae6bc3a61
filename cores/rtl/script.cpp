#include "cores/rtl/script.hpp"

#include <algorithm>

namespace spikeloom::rtl {

void Script::pulse(const std::string& pin, Cycles cycles) {
  set(pin, 1);
  wait(cycles);
  set(pin, 0);
  wait(cycles);
}

void Script::add_frame(Action action, const std::vector<std::uint64_t>& words) {
  for (std::size_t index = 0; index < words.size(); ++index) {
    add(action, 0, words[index]);
    commands_.back().continues_frame = index + 1 < words.size();
  }
}

std::uint64_t Script::place_of(const std::string& pin) {
  const std::size_t place = std::ranges::find(pin_names_, pin) - pin_names_.begin();
  if (place == pin_names_.size()) {
    pin_names_.push_back(pin);
  }
  return place;
}

}  // namespace spikeloom::rtl
