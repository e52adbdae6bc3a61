#pragma once

#include <memory>
#include "cores/table/settings.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::table {

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context);

}  // namespace spikeloom::table
