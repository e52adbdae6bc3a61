#include "mappers/site.hpp"

#include <algorithm>

namespace spikeloom {

SliceDemand demand_of(const Network& network, PopulationId population, const NeuronSet& neurons) {
  SliceDemand demand;
  Step longest_delay = 0;
  for (const Projection& input : network.inputs_of(population)) {
    const SynapseStorage storage = input.connectivity->storage_for(neurons);
    demand.synapses.weights += storage.weights;
    demand.synapses.indices += storage.indices;
    longest_delay = std::max(longest_delay, input.delay);
  }
  for (const auto& [name, values] : network[population].parameters) {
    demand.parameters += values.stored_for(neurons);
  }
  const int variables = network[population].model->traits().state_variables;
  demand.states = neurons.size() * (variables + longest_delay + 1);
  return demand;
}

}  // namespace spikeloom
