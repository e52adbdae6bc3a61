#pragma once

#include <string_view>
#include <utility>

namespace spikeloom {

/// How a photograph's stored pixels lie, seen from the upright picture.
struct Orientation {
  bool swaps_axes = false;
  // Of the stored image.
  bool reverses_rows = false;
  bool reverses_columns = false;

  /// A row and a column of the upright picture, in the order of the stored axes.
  std::pair<int, int> stored(int row, int column) const {
    return swaps_axes ? std::pair(column, row) : std::pair(row, column);
  }
};

/// From a JPEG file's Exif tag 274. Without a sound one, the image is upright, as viewers take it.
Orientation read_orientation(std::string_view jpeg);

}  // namespace spikeloom
