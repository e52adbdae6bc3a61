#pragma once

#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "mappers/mapping.hpp"
#include "mappers/room_finder.hpp"

namespace spikeloom {

/// One of a box's three ranges.
using Axis = Range Box::*;

/// The axes on which a box has more than one place.
std::vector<Axis> axes_to_cut(const Box& box);

/// Cuts a box in two, with the first `size` places of `axis` in the first part.
std::pair<Box, Box> cut(const Box& box, Axis axis, std::int64_t size);

/// Throws InputError if the uncut network, on the cores that hold each layer most compactly, is
/// larger than all its eligible cores together.
void check_totals(const MappingProblem& problem, const EligibleCores& eligible);

/// Puts slices on cores within their limits. A mapper says where it wants each; what has no room
/// there goes to the nearest eligible core that has, or spills, or is cut into smaller pieces.
class Packer {
 public:
  /// Throws as `check_totals` does.
  Packer(const MappingProblem& problem, const EligibleCores& eligible);

  bool has_room(TileId tile, const SliceDemand& demand) const;
  /// Whether there is room for several slices at once.
  bool has_room(TileId tile, const Resources& needs) const;
  bool is_empty(TileId tile) const { return used_[tile].slices == 0; }
  /// `wanted.tile` must be one of the layer's eligible cores.
  void place(Placement wanted);
  /// Finds room for what did not fit at first, or throws InputError.
  Mapping finish();

 private:
  /// Where one layer's pieces may go.
  struct Search {
    std::set<const Capacity*> kinds;
    RoomFinder finder;
  };

  void commit(Placement slice, const Resources& needs);
  Search begin_search(PopulationId layer) const;
  bool try_nearest(Placement& slice, Search& search);
  std::pair<NeuronSet, NeuronSet> halve(const Placement& slice) const;
  [[noreturn]] void report_shortage(const Placement& neuron) const;

  const MappingProblem& problem_;
  const EligibleCores& eligible_;
  IndexedVector<TileId, Resources> limits_;
  IndexedVector<TileId, Resources> used_;
  Mapping mapping_;
  std::vector<Placement> waiting_;
};

/// The smallest share of its eligible cores that the uncut network could take, counted in cores.
double least_cores(const MappingProblem& problem);

}  // namespace spikeloom
