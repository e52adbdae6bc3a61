#pragma once

#include <memory>
#include "cores/shader/settings.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::shader {

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context);

}  // namespace spikeloom::shader
