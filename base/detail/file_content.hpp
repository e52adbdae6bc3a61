#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace spikeloom {

/// Throws InputError past `largest` bytes.
void check_content_size(std::uintmax_t size, const std::string& path, std::size_t largest);
/// Throws InputError past this computer's memory.
void reserve_content(std::string& bytes, std::size_t size, const std::string& path);

std::string to_hexadecimal(std::span<const unsigned char> digest);

}  // namespace spikeloom
