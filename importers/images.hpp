#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/input_files.hpp"

namespace spikeloom {

/// The JPEG and PNG files in a folder, with numbers in their names in numerical order.
std::vector<FileName> list_images(const FileName& folder);

/// A JPEG or PNG image, resized whole with a bilinear filter: bytes by row, column and RGB channel.
std::vector<std::uint8_t> read_image(std::string_view bytes, const std::string& file, int rows,
                                     int columns);

}  // namespace spikeloom
