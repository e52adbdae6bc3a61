#pragma once

#include <variant>

#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "noc/traffic_patterns.hpp"

namespace spikeloom {

/// The packets that are created in the window are measured. Traffic goes on until they have all
/// arrived, but for no longer than another window.
struct SyntheticStudy {
  SyntheticTraffic traffic;
  Cycles warm_up = 2000;
  Cycles window = 10'000;
};

/// Every packet is measured.
using Trace = std::vector<TestPacket>;

struct PacketResult {
  TestPacket packet;
  Cycles tail_arrival = 0;  ///< At its last destination.
  std::size_t number = 0;   ///< In order of creation.
};

/// One virtual channel's buffer, at the end of a link.
struct BufferResult {
  std::string from;
  std::string at;
  int channel = 0;
  double mean_flits = 0;
  std::uint32_t peak_flits = 0;
};

/// All its figures but `cycles` are of the window.
struct NocResults {
  std::vector<PacketResult> packets;  ///< The measured ones, in the order given or created.
  Cycles cycles = 0;                  ///< All that were simulated.
  /// Flits for each node and cycle of the window. A multicast packet counts once.
  double offered_load = 0;
  double accepted_load = 0;
  std::uint64_t flit_hops = 0;
  std::size_t routing_entries = 0;
  double energy_j = 0;
  std::vector<LinkResult> links;
  std::vector<std::string> warnings;
  /// Those that held any flit. Only `Timing::cycle` has them.
  std::vector<BufferResult> buffers{};
  std::optional<TileId> host{};  ///< Its number among the nodes.

  double mean_latency() const;
  Cycles worst_latency() const;
};

/// Runs a chip's mesh alone, with a source and a sink that never blocks in place of each core.
NocResults study_noc(const Chip& chip, const std::variant<SyntheticStudy, Trace>& traffic,
                     Timing timing);

}  // namespace spikeloom
