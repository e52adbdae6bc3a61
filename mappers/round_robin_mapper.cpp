#include "base/registry.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {

namespace {

class RoundRobin : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    const EligibleCores eligible =
        narrow_eligible_cores(problem, problem.settings.cores.value_or(unlimited));
    Packer packer(problem, eligible);
    std::size_t dealt = 0;
    for (const PopulationId layer : problem.layers()) {
      const Shape shape = problem.network[layer].shape;
      for (std::int64_t row = 0; row < shape.rows; ++row) {
        const Box box{{0, shape.channels}, {row, row + 1}, {0, shape.columns}};
        packer.place(
            {layer, NeuronSet(shape, box), eligible[layer][dealt++ % eligible[layer].size()]});
      }
    }
    return packer.finish();
  }
};

const Registration<Mapper, RoundRobin> round_robin_mapper_registration(
    "round-robin", "Deals the layers' rows over the cores in turn; a hypercolumn is a row");

}  // namespace

}  // namespace spikeloom
