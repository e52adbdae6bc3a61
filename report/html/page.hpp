#pragma once

#include <span>
#include <string>
#include <string_view>
#include "base/value.hpp"

namespace spikeloom {

/// A page that needs nothing else. The scripts in report/web draw `data`, by its `kind`.
std::string make_page(const std::string& title, Value data);
/// That data as JSON, or nothing if it is no such page.
std::string_view data_of_page(std::string_view page);
/// What pages are made of, such as "style" and "chart".
std::string_view web_file(std::string_view name);

/// Compact text for many small numbers.
std::string to_base64(std::span<const std::uint8_t> bytes);

}  // namespace spikeloom
