#pragma once

#include <array>
#include <string_view>

#include "importers/events/event_format.hpp"

namespace spikeloom::events {

/// The camera that an AEDAT header names, in lower case. Its size is 0 if it is unknown.
inline Sensor sensor_called(std::string_view name) {
  struct Model {
    std::string_view name;
    std::int64_t width;
    std::int64_t height;
  };
  static constexpr std::array models{Model{"dvs128", 128, 128},   Model{"tmpdiff128", 128, 128},
                                     Model{"davis128", 128, 128}, Model{"davis208", 208, 192},
                                     Model{"davis240", 240, 180}, Model{"davis346", 346, 260},
                                     Model{"davis640", 640, 480}};
  for (const Model& model : models) {
    if (name.find(model.name) != std::string_view::npos) {
      return {.width = model.width, .height = model.height};
    }
  }
  return {};
}

}  // namespace spikeloom::events
