#include "base/registry.hpp"
#include "mappers/homes.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {

namespace {

class RoundRobin : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    const Homes homes = narrow_homes(problem, problem.settings.cores.value_or(unlimited));
    Packer packer(problem, homes);
    std::size_t dealt = 0;
    for (const PopulationId layer : problem.layers()) {
      const Shape shape = problem.network[layer].shape;
      for (std::int64_t row = 0; row < shape.rows; ++row) {
        const Box box{{0, shape.channels}, {row, row + 1}, {0, shape.columns}};
        packer.place({layer, NeuronSet(shape, box), homes[layer][dealt++ % homes[layer].size()]});
      }
    }
    return packer.finish();
  }
};

const Registration<Mapper, RoundRobin> registration(
    "round-robin", "Deals the layers' rows over the cores in turn; a hypercolumn is a row");

}  // namespace

}  // namespace spikeloom
