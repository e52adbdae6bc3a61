#include "sweep/detail/idle_axes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/settings/detail/idle_keys.hpp"
#include "base/text.hpp"

namespace spikeloom::sweep {

void IdleAxes::note(const Point& point, std::string_view warnings) {
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    // A warning names a key in full, or without its "chip." or "workload.".
    const std::string_view key = keys_[axis];
    const auto names_it = [key](std::string_view warning) {
      return calls_key_idle(warning, key) || calls_key_idle(warning, key.substr(key.find('.') + 1));
    };
    if (std::ranges::any_of(split(warnings, '\n'), names_it)) {
      axes_[axis].was_idle = true;
    } else {
      axes_[axis].values_without_warning.insert(point.values[axis]);
    }
  }
}

std::vector<std::string> IdleAxes::warnings() const {
  std::vector<std::string> found;
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    // A run does not warn of a key that has its usual value.
    if (axes_[axis].was_idle && axes_[axis].values_without_warning.size() <= 1) {
      found.push_back(
          fmt::format("The axis {} has no effect. The warnings in the points' summaries say why.",
                      keys_[axis]));
    }
  }
  return found;
}

}  // namespace spikeloom::sweep
