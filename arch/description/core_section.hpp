#pragma once

#include <string>

#include "arch/description/chip.hpp"
#include "arch/description/supply.hpp"

namespace spikeloom {

/// A `core` section that `extends` a chip starts from that chip's core.
Node with_inherited(Node section, InputFiles& files);

/// What a core's costs depend on, beside its own settings and its clock.
struct CoreSurroundings {
  Technology technology;
  Supply supply;
  /// The limits on the clock of whatever else shares that supply.
  std::vector<Cost> shared_clock_limits;
  Sram fifo;
};

/// Reads a `core` section, whose `kind` decides which other keys it has, and returns all its
/// values. `core` must have its clock.
Value read_core(const Node& section, const std::string& name, CoreSpec& core, InputFiles& files);
/// The same, with its costs scaled to the chip around it.
Value read_core_in(const Node& section, const std::string& name, CoreSpec& core, InputFiles& files,
                   const CoreSurroundings& surroundings);

}  // namespace spikeloom
