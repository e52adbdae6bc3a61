#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "mappers/mapping.hpp"

namespace spikeloom {

/// One of a box's three ranges.
using Axis = Range Box::*;

/// Cuts a box in two, with the first `size` places of `axis` in the first part.
std::pair<Box, Box> cut(const Box& box, Axis axis, std::int64_t size);

/// Puts slices on cores within their memory. A mapper says where it wants each; what has no room
/// there goes to the nearest core that has, in smaller pieces if need be.
class Packer {
 public:
  /// Throws InputError if the network is larger than the whole chip.
  explicit Packer(const MappingProblem& problem);

  void place(Placement wanted);
  /// Finds room for what did not fit at first, or throws InputError.
  Mapping finish();

 private:
  std::int64_t bits_on(TileId tile, const SliceDemand& demand) const;
  std::int64_t bits_for(const Placement& placement) const;
  bool try_nearest(Placement& placement);
  std::pair<NeuronSet, NeuronSet> halve(const Placement& placement) const;
  [[noreturn]] void report_shortage(const Placement& neuron) const;

  const MappingProblem& problem_;
  IndexedVector<TileId, std::int64_t> free_bits_;
  Mapping mapping_;
  std::vector<Placement> waiting_;
};

}  // namespace spikeloom
