#pragma once

#include <memory>

#include "cores/core_kind.hpp"
#include "cores/seneca/settings.hpp"

namespace spikeloom::seneca {

/// `settings` must outlive the core.
std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context);

}  // namespace spikeloom::seneca
