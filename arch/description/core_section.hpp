#pragma once

#include <string>

#include "arch/description/chip.hpp"

namespace spikeloom {

/// A `core` section that `extends` a chip starts from that chip's core.
Node with_inherited(Node section, InputFiles& files);

/// Reads a `core` section, whose `kind` decides which other keys it has, and returns all its
/// values.
Value read_core(const Node& section, const std::string& name, CoreSpec& core, InputFiles& files);

}  // namespace spikeloom
