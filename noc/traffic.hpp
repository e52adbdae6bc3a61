#pragma once

#include <cstdint>

#include "noc/topology.hpp"

namespace spikeloom {

/// How full one virtual channel's buffer was, at the end of a link.
struct BufferLoad {
  LinkId link;
  int channel = 0;
  std::uint64_t flit_cycles = 0;  ///< Each flit counts from its arrival until it has left.
  std::uint32_t peak_flits = 0;
};

/// What the mesh carried.
struct MeshTraffic {
  std::uint64_t flit_hops = 0;       ///< Flits times the router-to-router links that they crossed.
  std::uint64_t sync_flit_hops = 0;  ///< The part of `flit_hops` that carried no spikes.
  IndexedVector<LinkId, std::uint64_t> flits_by_link;
  /// At `fast`, the cycles in which some burst has waited for a link that was idle, because a later
  /// use had reserved it first. They bound what that has added to the run's duration.
  std::uint64_t idle_link_waits = 0;
};

}  // namespace spikeloom
