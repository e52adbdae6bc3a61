#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "network/geometry.hpp"

namespace spikeloom {

/// Live cells side by side in one row.
struct CellRun {
  std::int64_t row = 0;
  Range columns;

  bool operator==(const CellRun&) const = default;
};

/// Live cells, moved so that the smallest rectangle around them starts at (0, 0). Runs may overlap.
struct LifePattern {
  std::int64_t width = 0;
  std::int64_t height = 0;
  std::vector<CellRun> runs;
};

/// Reads RLE, plaintext (.cells), Life 1.05 or Life 1.06, told apart by content. A pattern that
/// was written for another rule than Conway's is an InputError.
LifePattern read_life_pattern(std::string_view text, const std::string& file);

}  // namespace spikeloom
