#pragma once

#include <memory>

#include "cores/crossbar/geometry.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::crossbar {

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context);

}  // namespace spikeloom::crossbar
