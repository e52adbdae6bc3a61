#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/settings/schema.hpp"
#include "base/technology/technology.hpp"

namespace spikeloom {

/// What the key `voltage` asks for, on a chip or in one of its regions.
struct Supply {
  bool is_auto = false;
  std::optional<double> voltage_v;

  void declare(Schema& schema, Setting setting);
  /// The voltage for parts with these limits on their clock. Unset for that of each cost.
  std::optional<double> resolve(const Technology& technology, const std::vector<Cost>& limits,
                                double clock_hz) const;
};

/// Moves the costs that `section` has given to a voltage and the chip's process. Their sizes must
/// have been dealt with, so one that still names a size is refused with an InputError.
void scale_to_supply(const std::vector<BoundCost>& costs, const OperatingPoint& point,
                     const Node& section, const std::string& prefix);

}  // namespace spikeloom
