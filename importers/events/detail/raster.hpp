#pragma once

#include <optional>
#include "importers/events/recordings.hpp"

namespace spikeloom::events {

/// Where an array has its samples, steps and inputs.
struct RasterLayout {
  std::int64_t samples = 1;
  Step steps = 1;
  int leading_axes = 1;  ///< Those that are not the input's.
  bool is_reversed = false;
};

/// Nothing if the array holds no input of this shape in that order.
std::optional<RasterLayout> find_raster_layout(const Array& array,
                                               const std::vector<std::int64_t>& input,
                                               ArrayOrder order);

/// Throws InputError if the array does not fit.
Recordings read_raster(const Array& array, const std::vector<std::int64_t>& input, ArrayOrder order,
                       const std::string& file);

}  // namespace spikeloom::events
