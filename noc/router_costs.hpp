// How the mesh's costs follow the size of its routers and the length of its links. All these laws
// are assumed; docs/technology.md has them.
#pragma once

#include <vector>

#include "base/technology/technology.hpp"
#include "noc/settings.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// The routers that these settings describe. An unlimited table counts as the reference's.
RouterSize router_size(const NocSettings& noc, int cores_per_router);

/// The mean size of a core's two FIFOs.
Sram mean_fifo(const RouterSize& router);

/// One core's share of such a router, with its FIFOs.
Footprint footprint_per_core(const NocSettings& noc, const RouterSize& router,
                             const OperatingPoint& point);

/// The same over all the routers of a topology, those without cores included.
Footprint mean_footprint_per_core(const NocSettings& noc, const Topology& topology,
                                  const OperatingPoint& point);

/// A router with cores whose switch is as wide as the topology's widest. It prices a hop.
RouterSize widest_router(const NocSettings& noc, const Topology& topology);

/// So many bits over one hop cost what `bits` cost on one more step of wire alone.
std::uint64_t wire_share_of_bits(std::int64_t bits);

/// What limits the mesh's clock: its routers' logic, and its largest memory.
std::vector<Cost> mesh_clock_limits(const NocSettings& noc, const RouterSize& router,
                                    const Technology& technology);

/// Moves the energies of a hop that name a core's area from the reference router to `router`, with
/// links that pass cores of `core_area_m2`. If that is 0, the links keep their length.
void scale_hop_energies(NocSettings& noc, const RouterSize& router, double core_area_m2);

}  // namespace spikeloom
