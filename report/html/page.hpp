#pragma once

#include <span>
#include <string>
#include "base/value.hpp"

namespace spikeloom {

/// A page that needs nothing else. The scripts in report/web draw `data`, by its `kind`.
std::string make_page(const std::string& title, Value data);

/// Compact text for many small numbers.
std::string to_base64(std::span<const std::uint8_t> bytes);

}  // namespace spikeloom
