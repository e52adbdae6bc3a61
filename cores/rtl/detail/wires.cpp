#include "cores/rtl/detail/wires.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/text.hpp"

namespace spikeloom::rtl {

int WireBundle::width() const {
  int bits = 0;
  for (const Wire& wire : wires_) {
    bits += wire.width();
  }
  return bits;
}

std::string WireBundle::name() const {
  std::vector<std::string> names(wires_.size());
  std::ranges::transform(wires_, names.begin(), &Wire::name);
  return join(names, ", ");
}

std::uint64_t WireBundle::read() const {
  std::uint64_t word = 0;
  int shift = width();
  for (const Wire& wire : wires_) {
    shift -= wire.width();
    word |= wire.read() << shift;
  }
  return word;
}

void WireBundle::write(std::uint64_t word) const {
  int shift = width();
  for (const Wire& wire : wires_) {
    shift -= wire.width();
    wire.write(word >> shift & mask_of(wire.width()));
  }
}

void Connector::fail(const std::string& cause, const std::string& remedy) const {
  throw InputError(where_, cause, remedy);
}

const DevicePort& Connector::find(const std::string& name, Direction direction,
                                  const std::string& role) const {
  const bool is_input = direction == Direction::input;
  const char* noun = is_input ? "input" : "output";
  if (name.empty()) {
    fail(fmt::format("the pinout names no pin for {}", role),
         fmt::format("Name an {} of {} there.", noun, top_));
  }
  std::vector<std::string> candidates;
  for (const DevicePort& port : ports_) {
    if (port.is_input == is_input) {
      if (port.name == name) {
        return port;
      }
      candidates.push_back(port.name);
    }
  }
  fail(fmt::format("{} has no {} {} for {}", top_, noun, quote(name), role),
       suggest(name, candidates));
}

void Connector::claim(const DevicePort& port) {
  if (port.is_input && !driven_.insert(port.name).second) {
    fail(fmt::format("the pinout drives {} twice", quote(port.name)), "Name each input once.");
  }
}

Wire Connector::word(const Pin& pin, Direction direction, const std::string& role) {
  const DevicePort& port = find(pin.name, direction, role);
  if (port.width > 64) {
    fail(fmt::format("{} has {} bits, but {} can have 64 at most", quote(port.name), port.width,
                     role),
         "Wrap the core in a module with narrower ports.");
  }
  if (port.width != pin.width) {
    fail(fmt::format("{} of {} has a width of {}, but the pinout gives {} for {}", quote(port.name),
                     top_, port.width, pin.width, role),
         fmt::format("Write {{\"{}\", {}}}, or name another pin.", port.name, port.width));
  }
  claim(port);
  return {port, pin.is_active_low};
}

Wire Connector::line(const Pin& pin, Direction direction, const std::string& role) {
  if (const int width = find(pin.name, direction, role).width; width != 1) {
    fail(fmt::format("{} has {} bits, but {} is one", quote(pin.name), width, role),
         "Name a pin of one bit.");
  }
  return word(pin, direction, role);
}

Wire Connector::optional_line(const Pin& pin, Direction direction, const std::string& role) {
  return pin.name.empty() ? Wire() : line(pin, direction, role);
}

WireBundle Connector::bus(const Bus& pins, Direction direction, const std::string& role) {
  std::vector<Wire> wires;
  for (const Pin& pin : pins.empty() ? Bus(1) : pins) {
    wires.push_back(word(pin, direction, role));
  }
  WireBundle bundle(std::move(wires));
  if (bundle.width() > 64) {
    fail(fmt::format("{} has {} bits, but can have 64 at most", role, bundle.width()),
         "Move the inputs that seldom change to the ties, and leave out needless outputs.");
  }
  return bundle;
}

Wire Connector::tie(const Tie& tie) {
  const DevicePort& port = find(tie.name, Direction::input, "a tie");
  claim(port);
  require_fit(tie.value, port.width, port.name);
  Wire wire(port, false);
  wire.write(tie.value);
  return wire;
}

Wire Connector::output(const std::string& name) const {
  return {find(name, Direction::output, "wait_for"), false};
}

void Connector::require_all_inputs_driven() const {
  std::vector<std::string> open;
  for (const DevicePort& port : ports_) {
    if (port.is_input && !driven_.contains(port.name)) {
      open.push_back(quote(port.name));
    }
  }
  if (!open.empty()) {
    fail(fmt::format("nothing drives {} of {}", join(open, ", "), top_),
         "Give each input a part in the pinout, or a value in its ties.");
  }
}

void Connector::require_fit(std::uint64_t value, int width, const std::string& pins) const {
  if (value > mask_of(width)) {
    fail(fmt::format("the adapter puts {:#x} on {}, where only {} bits fit", value, quote(pins),
                     width),
         "Cut signed fields to their width with low_bits, and check the adapter's limits.");
  }
}

}  // namespace spikeloom::rtl
