// Cuts layers at random and scatters the pieces. It is a baseline, and shows that the spikes do not
// depend on the mapping.

#include <algorithm>

#include "base/random.hpp"
#include "base/registry.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {
namespace {

std::vector<Box> cut_randomly(const Box& whole, std::size_t cuts, RandomStream& random) {
  std::vector<Box> boxes{whole};
  for (std::size_t i = 0; i < cuts; ++i) {
    Box& largest = *std::ranges::max_element(boxes, {}, &Box::size);
    std::vector<Axis> axes{&Box::channels, &Box::rows, &Box::columns};
    std::erase_if(axes, [&](Axis axis) { return (largest.*axis).size() < 2; });
    if (axes.empty()) {
      break;
    }
    const Axis axis = axes[random.below(axes.size())];
    const auto size = static_cast<std::int64_t>(1 + random.below((largest.*axis).size() - 1));
    const auto [first, second] = cut(largest, axis, size);
    largest = first;
    boxes.push_back(second);
  }
  return boxes;
}

class RandomMapper : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    RandomStream random(problem.seed, "random mapper");
    Packer packer(problem);
    const auto& populations = problem.network.populations();
    const std::size_t cores = problem.sites.size();
    for (const PopulationId id : populations.ids()) {
      const Shape shape = populations[id].shape;
      if (populations[id].is_stimulus()) {
        continue;
      }
      for (const Box& box : cut_randomly(shape.box(), cores / populations.size() + 1, random)) {
        packer.place({id, NeuronSet(shape, box), TileId(random.below(cores))});
      }
    }
    return packer.finish();
  }
};

const Registration<Mapper, RandomMapper> registration(
    "random", "Cuts layers at random and scatters the pieces, from --seed");

}  // namespace
}  // namespace spikeloom
