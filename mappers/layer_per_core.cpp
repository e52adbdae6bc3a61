#include <fmt/core.h>

#include "base/registry.hpp"
#include "mappers/mapping.hpp"

namespace spikeloom {
namespace {

class LayerPerCore : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    Mapping mapping;
    for (const PopulationId id : problem.network.populations().ids()) {
      const Shape shape = problem.network[id].shape;
      if (!problem.network[id].is_stimulus()) {
        mapping.add({id, NeuronSet(shape, shape.box()), TileId(mapping.size())});
      }
    }
    return mapping;
  }
};

const Registration<Mapper, LayerPerCore> registration(
    "layer-per-core", "Gives each layer one core, as SENSIM's studies do");

}  // namespace
}  // namespace spikeloom
