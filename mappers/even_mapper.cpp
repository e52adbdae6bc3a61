#include <algorithm>
#include "base/registry.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {

namespace {

class Even : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    const EligibleCores eligible =
        narrow_eligible_cores(problem, problem.settings.cores.value_or(unlimited));
    Packer packer(problem, eligible);
    for (const PopulationId layer : problem.layers()) {
      const Shape shape = problem.network[layer].shape;
      const std::int64_t parts = std::min(shape.channels, std::ssize(eligible[layer]));
      for (std::int64_t part = 0; part < parts; ++part) {
        Box box = shape.box();
        box.channels = {shape.channels * part / parts, shape.channels * (part + 1) / parts};
        packer.place({layer, NeuronSet(shape, box), eligible[layer][part]});
      }
    }
    return packer.finish();
  }
};

const Registration<Mapper, Even> even_mapper_registration(
    "even", "Spreads each layer's channels evenly over all cores");

}  // namespace

}  // namespace spikeloom
