#include "cores/rtl/script.hpp"

#include <algorithm>
#include <stdexcept>

namespace spikeloom::rtl {
namespace {

Cycles checked_wait(Cycles cycles) {
  constexpr Cycles longest = 1'000'000'000;
  if (cycles > longest) {
    throw std::out_of_range("a wait of " + std::to_string(static_cast<std::int64_t>(cycles)) +
                            " cycles");
  }
  return cycles;
}

}  // namespace

void Script::wait(Cycles cycles) {
  add(Action::wait, 0, checked_wait(cycles));
}

void Script::wait_until_idle(Cycles quiet_cycles) {
  add(Action::wait_until_idle, 0, checked_wait(quiet_cycles));
}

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
