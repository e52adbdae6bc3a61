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
  for (const NeuronParameter& parameter : network[population].model->traits().parameters) {
    const NeuronValues& values = network[population].parameters.at(parameter.name);
    demand.parameters += parameter.is_read ? values.stored_for(neurons) : 0;
  }
  const int variables = network[population].model->traits().state_variables;
  demand.states = neurons.size() * (variables + longest_delay + 1);
  return demand;
}

}  // namespace spikeloom
