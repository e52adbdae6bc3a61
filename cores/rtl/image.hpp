#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/error.hpp"
#include "cores/rtl/design.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom::rtl {

inline constexpr std::int64_t words_per_patch = 4;
inline constexpr std::int64_t flags_per_word = 32;

/// A core's slices in integers: what is written to its block, and the network interface's table.
struct Image {
  std::vector<ConfigurationWrite> writes;
  /// By layer and neuron: where the patches start, for each source with a target here.
  IndexedVector<PopulationId, std::unordered_map<std::int64_t, std::uint32_t>> first_patch;
};

/// Why a layer's numbers do not fit a block's. Empty if they do.
std::string number_refusal(const Layer& layer);

/// Throws InputError, with `where`, if the slices do not fit the design's memory.
Image make_image(const Design& design, const Network& network, std::span<const Slice* const> slices,
                 const Location& where);

}  // namespace spikeloom::rtl
