#pragma once

#include <memory>

#include "cores/riscv/program.hpp"
#include "cores/seneca/settings.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::seneca {

/// A core whose controller runs `firmware`. That and `settings` must outlive it.
std::unique_ptr<Tile> make_firmware_core(const Settings& settings, const riscv::Program& firmware,
                                         const TileContext& context);

}  // namespace spikeloom::seneca
