#include <algorithm>
#include <numeric>

#include "base/registry.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {
namespace {

/// The neurons with these numbers, as boxes: the rest of a row, whole rows, whole channels, and
/// back.
std::vector<Box> boxes_of(Shape shape, Range numbers) {
  std::vector<Box> boxes;
  for (std::int64_t next = numbers.begin; next < numbers.end; next += boxes.back().size()) {
    const Coord at = shape.coord(next);
    const std::int64_t left = numbers.end - next;
    Box box{{at.channel, at.channel + 1},
            {at.row, at.row + 1},
            {at.column, std::min(at.column + left, shape.columns)}};
    if (box.columns.size() == shape.columns) {
      box.rows.end = std::min(at.row + left / shape.columns, shape.rows);
    }
    if (box.size() == shape.positions()) {
      box.channels.end = at.channel + left / shape.positions();
    }
    boxes.push_back(box);
  }
  return boxes;
}

void sort_by_rows(std::vector<TileId>& tiles, const Topology& /*topology*/) {
  std::ranges::sort(tiles);
}

/// One core after another, row by row.
class Filling {
 public:
  explicit Filling(const MappingProblem& problem)
      : problem_(problem),
        eligible_(narrow_eligible_cores(problem, problem.settings.cores.value_or(unlimited),
                                        sort_by_rows)),
        packer_(problem, eligible_),
        held_(problem.sites.size()) {
    std::int64_t neurons = 0;
    for (const PopulationId layer : problem.layers()) {
      neurons += problem.network[layer].shape.size();
    }
    share_ = divide_up(neurons, problem.settings.cores ? count_cores(eligible_) : 1);
  }

  void add(PopulationId layer) {
    const Shape shape = problem_.network[layer].shape;
    std::int64_t next = 0;
    for (const TileId tile : eligible_[layer]) {
      const bool is_last = tile == eligible_[layer].back();
      const std::int64_t end = is_last ? shape.size() : furthest(layer, next, tile);
      for (const Box& box : boxes_of(shape, {next, end})) {
        packer_.place({layer, NeuronSet(shape, box), tile});
      }
      held_[tile] += end - next;
      next = end;
    }
  }

  Mapping finish() { return packer_.finish(); }

 private:
  /// The end of the longest run from `first` that the core has room for, by bisection.
  std::int64_t furthest(PopulationId layer, std::int64_t first, TileId tile) const {
    const Shape shape = problem_.network[layer].shape;
    Range ends{first, std::min(first + share_ - held_[tile], shape.size())};
    while (ends.size() > 0) {
      const std::int64_t end = ends.end - ends.size() / 2;
      Resources needs;
      for (const Box& box : boxes_of(shape, {first, end})) {
        needs += problem_.needs({layer, NeuronSet(shape, box), tile});
      }
      ends = packer_.has_room(tile, needs) ? Range{end, ends.end} : Range{ends.begin, end - 1};
    }
    return ends.begin;
  }

  const MappingProblem& problem_;
  EligibleCores eligible_;
  Packer packer_;
  IndexedVector<TileId, std::int64_t> held_;
  std::int64_t share_ = 0;
};

class Sequential : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    Filling filling(problem);
    for (const PopulationId layer : problem.layers()) {
      filling.add(layer);
    }
    return filling.finish();
  }
};

const Registration<Mapper, Sequential> sequential_mapper_registration(
    "sequential", "Fills cores row by row in neuron order; evenly, if chip.mapping.cores is set");

}  // namespace
}  // namespace spikeloom
