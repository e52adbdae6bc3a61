#pragma once

#include <memory>
#include "cores/sync/host.hpp"

namespace spikeloom {

/// The root of a contest's waves. It finds each cycle's verdict from the cores' answers.
std::unique_ptr<HostTile> make_contest_host(const TileContext& context, Driver& driver);

}  // namespace spikeloom
