#pragma once

#include <functional>
#include "base/input_files.hpp"

namespace spikeloom::terabrain {

enum class Listing : std::uint8_t {
  edges,     ///< Each row is a source and a target.
  backward,  ///< Each row has the sources of one target. In text, that target comes first.
};

using EdgeVisitor = std::function<void(std::uint32_t source, std::uint32_t target)>;

/// Reads text or .npy of any size, a part at a time. Throws InputError for a neuron that is not
/// below `neurons`.
void stream_edges(const FileName& file, Listing listing, std::int64_t neurons,
                  const EdgeVisitor& visit);

}  // namespace spikeloom::terabrain
