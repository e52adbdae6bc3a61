#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spikeloom::events {

// Each unpacks one frame of its format, or gives nothing if that is damaged. They throw InputError
// past the limits of a file's size.
std::optional<std::string> unpack_lz4(std::string_view packed, const std::string& file);
std::optional<std::string> unpack_zstd(std::string_view packed, const std::string& file);

}  // namespace spikeloom::events
