#pragma once

#include <memory>

#include "cores/rtl/design.hpp"
#include "cores/rtl/settings.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::rtl {

/// `design` and `settings` must outlive the core.
std::unique_ptr<Tile> make_core(const Design& design, const Settings& settings,
                                const TileContext& context);

}  // namespace spikeloom::rtl
