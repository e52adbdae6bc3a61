// The tile interface of docs/rtl.md, in terms of the transactors.

#pragma once

#include <span>
#include <vector>

#include "cores/rtl/design.hpp"
#include "cores/rtl/detail/bench.hpp"

namespace spikeloom::rtl {

WiredDevice make_tile_device(const Design& design, std::int64_t lanes);

Script tile_loading(std::span<const ConfigurationWrite> writes);
/// Sends the flits and waits until the block is idle. It may answer with up to `most` flits.
Exchange tile_exchange(std::span<const Flit> flits, std::size_t most);
std::vector<Flit> flits_in(const Response& response);

}  // namespace spikeloom::rtl
