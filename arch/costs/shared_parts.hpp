// The costs of what is no part of any one core: the mesh and the shared memory.
#pragma once

#include "arch/description/chip.hpp"

namespace spikeloom {

/// Moves the mesh's and the shared memory's costs to their sizes, and works out `router_change`.
/// `core` is the chip's own, outside its regions, whose side gives the links their length.
void scale_shared_parts(Chip& chip, const CoreSpec& core);

/// What other routers add to a core's area or leakage. A core that is smaller than the reference
/// router cannot have included it, so no more than half of the figure is ever saved.
double router_change_for(double core_figure, double change);

/// The area of one core, with what the chip's routers add to it or take from it.
double area_with_router_m2(const Chip& chip, const ChipContents& contents, TileId core);

/// What the cores keep in shared memory, on all chips of a board.
double shared_bytes_in_use(const Chip& chip, const Network& network, const Mapping& mapping);

/// Of all the shared memory that is built on the chip.
Footprint shared_memory_footprint(const Chip& chip, double bytes_in_use);

}  // namespace spikeloom
