#pragma once

#include <string>

#include "base/value.hpp"

namespace spikeloom {

/// In block style, and ending in a newline.
std::string to_yaml(const Value& value);

}  // namespace spikeloom
