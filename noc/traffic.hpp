#pragma once

#include <cstdint>

#include "noc/topology.hpp"

namespace spikeloom {

/// What the mesh carried.
struct MeshTraffic {
  std::uint64_t flit_hops = 0;       ///< Flits times the router-to-router links that they crossed.
  std::uint64_t sync_flit_hops = 0;  ///< The part of `flit_hops` that carried no spikes.
  IndexedVector<LinkId, std::uint64_t> flits_by_link;
};

}  // namespace spikeloom
