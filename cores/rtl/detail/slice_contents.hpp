// Layers and slices, as an adapter sees them.

#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "cores/rtl/adapter.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom::rtl {

/// Which of a layer's numbers a core cannot hold, as in "has weights from -8 to 7, ...". Empty if
/// they all fit.
std::string beyond_limits(const Layer& layer, const Limits& limits);

/// A slice, and the table by which its network interface finds a spike's axons.
struct UnrolledSlice {
  SliceContents contents;
  /// By layer and neuron.
  IndexedVector<PopulationId, std::unordered_map<std::int64_t, std::vector<std::uint32_t>>>
      axons_of;
  std::vector<std::uint64_t> synapses;  ///< Of each axon, with those of zero weight.
};

/// Its parameters are left to `parameters_in`.
UnrolledSlice unroll(const Network& network, const Slice& slice);
std::map<std::string, std::vector<double>> parameters_in(const Slice& slice, Step sample);
/// Synapses between the same two neurons add up, so this can find more than `beyond_limits`.
std::string weights_beyond_limits(const SliceContents& contents, const Limits& limits);

}  // namespace spikeloom::rtl
