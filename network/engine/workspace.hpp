#pragma once

#include <any>
#include <cstdint>
#include <map>
#include <memory>
#include <tuple>
#include <vector>

#include "network/engine/probe_reader.hpp"
#include "network/engine/weight_pool.hpp"

namespace spikeloom {

class Accumulator;
struct ValueBoard;

using SpareSums = std::vector<std::shared_ptr<Accumulator>>;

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
  std::vector<std::int16_t> plane;                 ///< Of a stencil.
  /// Empty sums, by their number, bits and unit. The last was used last, and so is in the cache.
  std::map<std::tuple<std::int64_t, int, double>, SpareSums> spare_sums;
  Selection selection;  ///< Of the last slice that has selected alone.
  /// For `Connectivity::lay_out_but_weights`. The numbers are the first and the end channel.
  std::map<std::tuple<const Connectivity*, const FixedPoint*, std::int64_t, std::int64_t>,
           const FixedWeights*>
      weights_by_channels;
};

}  // namespace spikeloom
