#pragma once

#include <any>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "network/engine/probe_reader.hpp"
#include "network/engine/weight_pool.hpp"

namespace spikeloom {

struct ValueBoard;

/// Weights and scratch space that all the slices of one run share, so that they stay in the host's
/// cache. No slice learns anything of another through it.
struct Workspace {
  WeightPool weights;
  WeightBlockList patches;
  std::vector<std::uint32_t> driven;
  std::vector<double> input;
  std::vector<Firing> fired;
  std::vector<Spike> spikes;
  std::vector<Reading> readings;
  /// Unused; it keeps released programs compiling.
  std::map<std::pair<const Connectivity*, Step>, std::weak_ptr<ValueBoard>> boards;
  std::vector<PlasticEvent> events;
  std::uint64_t seed = 0;
  std::vector<std::uint32_t> groups;
  /// The values of one pulled projection, by source.
  std::vector<std::int32_t> values;
  /// The last long run of pulled values. A slice that receives equal ones shares their memory.
  std::vector<Spike> last_run;
  std::shared_ptr<const std::vector<std::int32_t>> last_run_values;
  Reply reply;
  std::map<PopulationId, std::any> kernel_memory;  ///< See `KernelContext::host_memory`.
  std::vector<std::int32_t> plane;                 ///< Of a stencil.
};

}  // namespace spikeloom
