// Cuts layers at random and scatters the pieces. It is a baseline, and shows that the spikes do not
// depend on the mapping.

#include <algorithm>

#include "base/random.hpp"
#include "base/registry.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {
namespace {

std::vector<Box> cut_randomly(const Box& whole, std::size_t cuts, RandomStream& random) {
  std::vector<Box> boxes{whole};
  for (std::size_t i = 0; i < cuts; ++i) {
    Box& largest = *std::ranges::max_element(boxes, {}, &Box::size);
    const std::vector<Axis> axes = axes_to_cut(largest);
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
    const EligibleCores eligible =
        narrow_eligible_cores(problem, problem.settings.cores.value_or(unlimited));
    Packer packer(problem, eligible);
    for (const PopulationId id : problem.layers()) {
      if (problem.network[id].model->traits().selects_globally) {
        throw InputError(problem.chip, "the mapper 'random' cannot scatter this network's neurons",
                         "Set --mapper or chip.mapping.mapper to 'even' or 'sequential'.");
      }
      const Shape shape = problem.network[id].shape;
      const std::size_t cores = eligible[id].size();
      for (const Box& box : cut_randomly(shape.box(), cores / eligible.size() + 1, random)) {
        packer.place({id, NeuronSet(shape, box), eligible[id][random.below(cores)]});
      }
    }
    return packer.finish();
  }
};

const Registration<Mapper, RandomMapper> random_mapper_registration(
    "random", "Cuts layers at random and scatters the pieces, from --seed");

}  // namespace
}  // namespace spikeloom
