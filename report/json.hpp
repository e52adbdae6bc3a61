#pragma once

#include <string>

#include "base/value.hpp"

namespace spikeloom {

/// Indented, and ending in a newline.
std::string to_json(const Value& value);

}  // namespace spikeloom
